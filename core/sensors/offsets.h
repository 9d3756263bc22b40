// Takes each sensor's systematic error out of its detections.
#pragma once

#include <vector>

#include "core/base/run_control.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// A clock's offset is left to the filter, which knows the object's velocity. `sensors` follows
// Observations::sensors.
inline void RemoveOffsets(const std::vector<SensorModel>& sensors, Observations& observations,
                          RunControl& run) {
  ForEachPart(&run, observations.scan_count(), observations.size(), [&](int number, int) {
    const ScanInfo& scan = observations.scans[number];
    if (!sensors[scan.sensor].offset) return;
    const SensorOffset& offset = *sensors[scan.sensor].offset;
    const double sine = std::sin(offset.azimuth_deg * kRadiansPerDegree);
    const double cosine = std::cos(offset.azimuth_deg * kRadiansPerDegree);
    for (Index d = scan.begin; d < scan.end; ++d) {
      const auto [east, north, up] = observations.LineOfSight(d);
      const double range = std::sqrt(east * east + north * north + up * up);
      const double kept = range > 0 && observations.sensors[scan.sensor].polar()
                              ? std::max(0.0, 1 - offset.range / range)
                              : 1;
      Point& place = observations.position[d];
      place[0] = scan.origin[0] + kept * (cosine * east - sine * north) - offset.x;
      place[1] = scan.origin[1] + kept * (sine * east + cosine * north) - offset.y;
      if (!observations.source[d]->altitude) place[2] += (kept - 1) * up;
    }
  });
}

}  // namespace hindsight::internal

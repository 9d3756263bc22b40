// What each detection is worth to a track, before the track's own fit is counted.
#pragma once

#include <vector>

#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Log gains, against calling the detection a false alarm.
struct Credibilities {
  Credibilities() = default;
  Credibilities(const Observations& observations, const Model& model,
                const std::vector<SensorModel>& sensors, const SensorNoise& noise);

  // Keeps these off every track.
  void Bar(const std::vector<Index>& detections);

  std::vector<double> first;  // As a track's first detection: log α₊ − log α_fa.
  std::vector<double> later;  // As a later one that fits perfectly: −log α_fa.
  double highest_later = -kInfinity;

  // What to add to `later`, by sensor, where a report merely repeats the previous position.
  // Empty if no sensor does that.
  std::vector<double> stale;
};

// The index of the clutter cell that holds these values, or kNone.
int FindClutterCell(const std::vector<ClutterCell>& map, const std::array<double, 2>& values);

}  // namespace hindsight::internal

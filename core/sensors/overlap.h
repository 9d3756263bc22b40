// How much of each box lies under another. A detector loses an object mostly where it is covered.
#pragma once

#include <algorithm>

#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Of two boxes, each given by its centre and size.
double CommonArea(const Point& a, const Point& b);

// Sets Details::covered, if the detections are boxes.
void MeasureOverlaps(Observations& observations);

// Misses are counted by scans in a row, so it takes boxes from one sensor.
inline bool CanUseOverlaps(const Observations& observations, const Model& model) {
  return observations.frame == Frame::kImage && observations.sensors.size() == 1 &&
         model.reporting == Reporting::kScans;
}

// Which of so many equal steps of overlap a box is in.
inline std::size_t OverlapStep(const Details& details, std::size_t steps) {
  return std::min(static_cast<std::size_t>(details.covered * static_cast<float>(steps)), steps - 1);
}

}  // namespace hindsight::internal

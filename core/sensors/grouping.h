// Many returns from one object in one scan: a point cloud, a second box, a report heard twice.
#pragma once

#include <vector>

#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Makes one detection of the returns within a sensor's cluster radius. It has the id of the one
// with the highest score, or else of the one nearest their centre, and lists the others as members.
// Points are placed at their centre, and boxes at that box. In point clouds with no score, the
// number of returns gives one.
//
// `observations` must be as Observe() left them, or a selection of those. `sensors` follows
// Observations::sensors. Unusable if `interrupted` returned true.
Observations GroupReturns(const Observations& observations, const std::vector<SensorModel>& sensors,
                          absl::FunctionRef<bool()> interrupted, RunControl* run = nullptr);

// In the terms of a cluster radius.
double DistanceBetweenReturns(const Observations& observations, const Point& a, const Point& b);

}  // namespace hindsight::internal

// A bump or a sharp turn breaks the very tracks along which common motion is measured.
#pragma once

#include "core/sensors/observations.h"

namespace hindsight::internal {

// Where a third of the tracks end in one scan, and one rigid motion takes them onto detections of
// the next, they go on through those. The window must have one sensor.
Paths BridgeJolts(const Observations& observations, Paths paths);

}  // namespace hindsight::internal

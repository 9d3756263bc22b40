// Shifts that go on from scan to scan, as when a camera pans or shakes.
#pragma once

#include "core/sensors/common_motion.h"

namespace hindsight::internal {

// Only accelerations can tell the sensor's motion from the objects'. So the tracks' second
// differences, at lags from 1 to 16 scans, are split into a common part and each track's own. The
// shifts are the least-squares fit to the common part under its own variance: a Wiener smoother.
// They are all 0 along an axis on which the tracks agree no more than by chance.
ScanShifts FindPan(const Observations& observations, const Paths& paths);

}  // namespace hindsight::internal

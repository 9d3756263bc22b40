// Sudden shifts of a whole scan, as when a stage is bumped.
#pragma once

#include "core/sensors/common_motion.h"

namespace hindsight::internal {

// From one scan to the next, a track moves by its own velocity, which changes slowly, plus the
// bump. The two are found in turn, and a bump is kept only if it stands well out of the noise.
ScanShifts FindBumps(const Observations& observations, const Paths& paths, RunControl* run);

}  // namespace hindsight::internal

// Common motion that goes on from scan to scan.
#pragma once

#include "core/sensors/common_part.h"

namespace hindsight::internal {

// As when a camera pans or shakes.
ScanShifts FindPan(const Observations& observations, const Paths& paths, RunControl* run);

// As when a vehicle turns: the angle in radians, anticlockwise, through which each scan has turned.
// It is linearised, so a large one takes several rounds. No shift affects it.
CommonSeries FindTurns(const Observations& observations, const Paths& paths, RunControl* run);

}  // namespace hindsight::internal

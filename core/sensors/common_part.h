// The motion that all tracks have in common, along one axis.
#pragma once

#include "core/sensors/swerves.h"

namespace hindsight::internal {

// The swerves are split into a common part and each track's own. The series is the least-squares
// fit to the common part under its own variance: a Wiener smoother. It is all 0, and free, if the
// tracks agree no more than by chance: over the window, or, if it `may_jerk`, in any one scan.
CommonSeries FitCommonPart(const Observations& observations, const SwervesByLag& swerves, int axis,
                           bool may_jerk, RunControl* run);

}  // namespace hindsight::internal

// Keeps a track from being evidence for itself.
#pragma once

#include "core/estimation/estimate.h"

namespace hindsight::internal {

// The rates of births and deaths were counted in the very tracks that they are to judge, which
// flatters a doubtful one where there are few. So each rate that the caller left free loses one
// event. Births that came too late to make a track are allowed for. Call it once, after the last
// fit.
void LeaveOneOut(const Model& given, Estimate& estimate);

}  // namespace hindsight::internal

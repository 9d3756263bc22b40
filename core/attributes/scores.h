// Turns a detector's scores into evidence against a false alarm.
#pragma once

#include <vector>

#include "core/sensors/observations.h"

namespace hindsight::internal {

// One value for each detection, 0 where it has no score. Empty if none has.
std::vector<double> ScoreLogOdds(const Observations& observations);

}  // namespace hindsight::internal

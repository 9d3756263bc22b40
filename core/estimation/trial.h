// Tries other structures against the present one.
#pragma once

#include <optional>

#include "core/estimation/component.h"

namespace hindsight::internal {

struct Challenger {
  Estimate estimate;
  double log_prior_odds;
};

// The best of the alternatives once fitted, if that has more evidence than the incumbent. It gives
// up, with none, if the run is interrupted.
std::optional<Challenger> TryAlternatives(const Setting& setting,
                                          const std::vector<Alternative>& alternatives,
                                          const Estimate& incumbent);

// Returns whether the incumbent took on the challenger's structure. It may take only its tracks.
bool Adopt(const Setting& setting, Challenger challenger, Estimate& incumbent);

}  // namespace hindsight::internal

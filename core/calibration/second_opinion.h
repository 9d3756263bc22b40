// Checks the caller's values against the data.
#pragma once

#include <string>
#include <vector>

#include "core/model/problem.h"
#include "core/run/run_control.h"

namespace hindsight::internal {

// A warning, with a better value, for each value of `callers_model` that is plainly wrong. The
// full estimate that this takes is made for a whole model only if `paths`, found with it, look
// amiss.
std::vector<std::string> SecondOpinion(const Problem& problem, const Paths& paths,
                                       const Model& callers_model, std::uint64_t seed,
                                       RunControl& run);

}  // namespace hindsight::internal

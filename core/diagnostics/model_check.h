// Checks the caller's values against the data.
#pragma once

#include <string>
#include <vector>

#include "core/base/run_control.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// A warning, with a better value, for each value of `callers_model` that is plainly wrong. The
// full estimate that this takes is made for a whole model only if `paths`, found with it, look
// amiss.
std::vector<std::string> CheckGivenModel(const Problem& problem, const Paths& paths,
                                         const Model& callers_model, std::uint64_t seed,
                                         RunControl& run);

}  // namespace hindsight::internal

// Notices what tracks reveal about faults in the data.
#pragma once

#include <string>
#include <vector>

#include "core/model/problem.h"

namespace hindsight::internal {

// A warning for each, with its likely cause.
std::vector<std::string> FindOddities(const Problem& problem, const Paths& paths,
                                      const Model& callers_model);

}  // namespace hindsight::internal

// Notices what tracks reveal about faults in the data.
#pragma once

#include <string>
#include <vector>

#include "core/filter/problem.h"

namespace hindsight::internal {

// A warning for each sensor that the model names and the window lacks.
std::vector<std::string> CheckSensorNames(const Observations& observations, const Model& model);

// A warning for each fault, with its likely cause. `paths` are what the caller's thresholds of
// confidence leave of those `found`.
std::vector<std::string> CheckData(const Problem& problem, const Paths& found, const Paths& paths,
                                   const Model& callers_model, RunControl& run);

}  // namespace hindsight::internal

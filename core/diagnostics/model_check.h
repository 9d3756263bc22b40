// Warnings about the model: values that the data could not settle, or that it contradicts.
#pragma once

#include <string>
#include <vector>

#include "core/base/run_control.h"
#include "core/estimation/estimator.h"

namespace hindsight::internal {

// What a caller should know of how estimation went.
std::vector<std::string> CheckEstimation(const Estimation& estimation);

// Names each given value that is far from a free estimate, but only if that estimate explains the
// window clearly better. `paths` solve `problem`, whose model completes `callers_model`.
std::vector<std::string> CheckGivenModel(const Problem& problem, const Paths& paths,
                                         const Model& callers_model, std::uint64_t seed,
                                         RunControl& run);

}  // namespace hindsight::internal

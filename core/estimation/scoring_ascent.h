// Maximises a log likelihood that is a sum of many terms.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"

namespace hindsight::internal {

struct AscentResult {
  double log_likelihood;
  std::vector<double> standard_errors;
};

// The method of Berndt, Hall, Hall and Hausman: the outer products of the terms' gradients stand
// in for the curvature, so a Newton step costs one evaluation for each parameter. `parameters` are
// logs of sizes. `terms` always gives the same number of terms.
AscentResult Ascend(absl::FunctionRef<std::vector<double>(const std::vector<double>&)> terms,
                    std::vector<double>& parameters, const std::vector<double>& lowest,
                    int most_steps, absl::FunctionRef<bool()> interrupted);

}  // namespace hindsight::internal

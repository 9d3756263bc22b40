// The peak of a posterior whose likelihood is a sum of many terms.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/run_control.h"

namespace hindsight::internal {

// A Gaussian prior, cut off at both ends.
struct Prior {
  double mean, sigma, least, most;
};

struct AscentResult {
  // The log of the peak likelihood over the marginal one, by Laplace's method.
  double ockham_price = 0;
  std::vector<double> standard_errors;
  bool at_peak = false;  // Whether it stopped because steps gained no more.
};

// Fisher scoring, with the outer product of the terms' gradients as the information (BHHH). `terms`
// gives each log likelihood at some values, and is called from several threads at once. Each term
// counts as often as its weight says.
AscentResult Ascend(absl::FunctionRef<std::vector<double>(const std::vector<double>&)> terms,
                    const std::vector<double>& weights, const std::vector<Prior>& priors,
                    int most_steps, RunControl& run, std::vector<double>& values);

}  // namespace hindsight::internal

// Order statistics, and probabilities as logs.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace hindsight::internal {

// Reorders `values`, which must not be empty.
double Quantile(std::vector<double>& values, double share);

inline double Median(std::vector<double>& values) { return Quantile(values, 0.5); }

// log(eᵃ + eᵇ)
inline double LogAdd(double a, double b) {
  constexpr double kNegligible = 30;
  if (a < b) std::swap(a, b);
  return a - b < kNegligible ? a + std::log1p(std::exp(b - a)) : a;
}

inline double Logit(double probability) { return std::log(probability / (1 - probability)); }
inline double Logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

}  // namespace hindsight::internal

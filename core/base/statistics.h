// Order statistics, and probabilities as logs.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/fast_log.h"

namespace hindsight::internal {

// Reorders `values`, which must not be empty.
double Quantile(std::vector<double>& values, double share);

inline double Median(std::vector<double>& values) { return Quantile(values, 0.5); }

// The first of these bins whose `up_to` is not below the value, or else the last. There must be
// some. It has no branch on the value, which could not be predicted.
template <class Bin>
const Bin& FindBin(const std::vector<Bin>& bins, double value) {
  const Bin* bin = bins.data();
  for (std::size_t left = bins.size(); left > 1; left -= left / 2)
    bin += static_cast<std::size_t>(bin[left / 2 - 1].up_to < value) * (left / 2);
  return *bin;
}

// log(eᵃ + eᵇ)
inline double LogAdd(double a, double b) {
  constexpr double kNegligible = 30;
  if (a < b) std::swap(a, b);
  return a - b < kNegligible ? a + FastLog(1 + std::exp(b - a)) : a;
}

inline double Logit(double probability) { return std::log(probability / (1 - probability)); }
inline double Logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

}  // namespace hindsight::internal

// Order statistics.
#pragma once

#include <algorithm>
#include <vector>

namespace hindsight::internal {

// Reorders `values`, which must not be empty.
inline double Quantile(std::vector<double>& values, double share) {
  const auto place = values.begin() + std::min(std::ssize(values) - 1,
                                               static_cast<std::ptrdiff_t>(share * values.size()));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

inline double Median(std::vector<double>& values) { return Quantile(values, 0.5); }

}  // namespace hindsight::internal

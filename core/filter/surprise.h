// What a filter with heavy tails does after an innovation far out in them.
#pragma once

#include <algorithm>
#include <array>

#include "core/filter/eigen_views.h"

namespace hindsight::internal {

// Only the next detection will tell a glitch from a manoeuvre, so the covariance is widened to
// allow for both. Mild surprises widen nothing, or widening would stand in for the process noise.
template <int N>
void WidenAfterSurprise(double squared_distance, std::array<double, N * N>& entries) {
  constexpr double kSurprising = 16;
  constexpr double kMostWidening = 1e6;
  if (!(squared_distance > kSurprising)) return;
  auto covariance = ViewAs<N, N>(entries);
  // No update shrinks the asymmetry that rounding leaves, so it must not be widened too.
  const double widening = std::min(squared_distance / kSurprising, kMostWidening);
  covariance = ((covariance + covariance.transpose()) * (widening / 2)).eval();
}

}  // namespace hindsight::internal

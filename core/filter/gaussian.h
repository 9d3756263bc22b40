// What the Kalman filters share. T is a number, or Lanes for all modes at once.
#pragma once

#include <array>

#include "core/base/lanes.h"

namespace hindsight::internal {

// A filter keeps only the entries of the covariance that it needs, in an order of its own.
template <class T, int kMeans, int kCovariances>
struct Gaussian {
  std::array<T, kMeans> mean;
  std::array<T, kCovariances> covariance;
};

// How a detection compared with its prediction.
template <class T>
struct Innovation {
  T distance = 0;   // d²
  T sharpness = 1;  // det R / det S, for the model's own R.
  int values = 0;
};

// What a gate needs to know of a prediction.
template <class T>
struct Footprint {
  T x, y, vx, vy;
  T variance_x, variance_y;
  T noise_factor;           // On R.
  T further_sharpness = 1;  // Of the values beyond x and y, where that is known.
};

// After an innovation far out in heavy tails, only the next detection will tell a glitch from a
// manoeuvre, so the covariance is multiplied by this to allow for both. Mild surprises widen
// nothing, or widening would stand in for the process noise.
template <class T>
T WideningAfter(const T& squared_distance) {
  constexpr double kSurprising = 16;
  constexpr double kMostWidening = 1e6;
  return Min(Max(squared_distance * (1 / kSurprising), T{1}), T{kMostWidening});
}

}  // namespace hindsight::internal

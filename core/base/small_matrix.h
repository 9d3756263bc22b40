// Matrices whose size is known only at run time, for set-up rather than the hot path.
#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/LU>
#include <Eigen/QR>
#include <cmath>
#include <vector>

#include "core/base/types.h"

namespace hindsight::internal {

using SmallMatrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor, kMaxStates, kMaxStates>;

// The side of a square matrix with this many entries, rounded.
inline int SideOf(const std::vector<double>& entries) {
  return static_cast<int>(std::lround(std::sqrt(entries.size())));
}

inline SmallMatrix FromRowMajor(const std::vector<double>& entries, int rows, int columns) {
  return Eigen::Map<const SmallMatrix>(entries.data(), rows, columns);
}

inline std::vector<double> ToRowMajor(const SmallMatrix& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

}  // namespace hindsight::internal

// Motion and measurement as they really are, where the Kalman filter linearises them.
#pragma once

#include <array>
#include <vector>

#include "core/filter/problem.h"

namespace hindsight::internal {

// Laid out as in Dynamics.
using StateVector = std::array<double, kMaxStates>;

// Adds a row-major matrix with this many columns, times `factors`, to `sum`.
inline void AddProduct(const std::vector<double>& matrix, int columns, const StateVector& factors,
                       StateVector& sum) {
  const double* entry = matrix.data();
  for (double* row = sum.data(); entry != matrix.data() + matrix.size(); ++row) {
    double product = 0;
    for (int column = 0; column < columns; ++column) product += *entry++ * factors[column];
    *row += product;
  }
}

// Motion without noise, from one detection of a path to the next.
struct TrueMotion {
  StateVector Apply(const Dynamics& dynamics, const StateVector& state) const;

  double elapsed = 0;
  std::vector<double> jacobian;  // Row-major. It is the whole of the motion but for a turn.
};

// One detection's errors for a given state, in standard deviations. Unused entries are 0.
class TrueMeasurement {
 public:
  TrueMeasurement(const Problem& problem, Index detection);

  Point Residuals(const StateVector& state) const { return Whiten(state, polar_); }

  // As the Kalman filter sees them.
  Point LinearResiduals(const StateVector& state) const { return Whiten(state, false); }

 private:
  using Sight = std::array<double, 3>;

  Sight SightOf(const double* position) const;
  Point PolarError(const Sight& sight) const;
  double RateResidual(const StateVector& state, bool true_direction) const;
  Point Whiten(const StateVector& state, bool polar) const;

  const Dynamics* dynamics_;
  const Noise* noise_;
  const ScanInfo* scan_;
  Point position_;
  Sight sight_;
  double level_range_, range_;
  double rate_precision_;  // 1 / σ
  bool polar_;
};

inline double HalfSquaredNorm(const Point& residuals) {
  return (Square(residuals[0]) + Square(residuals[1]) + Square(residuals[2]) +
          Square(residuals[3])) /
         2;
}

}  // namespace hindsight::internal

#include "core/base/small_matrix.h"
#include "core/validation/checker.h"

namespace hindsight::internal {

const char* FindCovarianceFault(const std::vector<double>& entries, int side,
                                Definiteness definiteness) {
  if (std::ssize(entries) != side * side)
    return "must be a square matrix with a row for each value";
  const SmallMatrix matrix = FromRowMajor(entries, side, side);
  if (!(matrix.array().abs() <= Square(kLargestValue)).all())
    return "must hold finite numbers within ±1e30";
  const bool strict = definiteness == Definiteness::kPositive;
  const char* indefinite = strict ? "must be positive definite" : "must be positive semi-definite";
  if (matrix.diagonal().minCoeff() < (strict ? Square(kSmallestScale) : 0)) return indefinite;

  // Judged as a correlation, since the rows may be in very different units.
  const auto scale =
      matrix.diagonal().cwiseMax(Square(kSmallestScale)).cwiseSqrt().cwiseInverse().eval();
  SmallMatrix correlation = scale.asDiagonal() * matrix * scale.asDiagonal();
  if ((correlation - correlation.transpose()).cwiseAbs().maxCoeff() > 1e-6)
    return "must be symmetric";
  correlation.diagonal().array() += strict ? -1e-12 : 1e-6;
  return correlation.llt().info() == Eigen::Success ? nullptr : indefinite;
}

}  // namespace hindsight::internal

#include "core/base/band_matrix.h"

#include <algorithm>

namespace hindsight::internal {

Eigen::VectorXd BandMatrix::Solve(Eigen::VectorXd values) && {
  const auto count_below = [&](Eigen::Index j) {
    return std::min(lower_.rows(), lower_.cols() - j) - 1;
  };
  for (Eigen::Index j = 0; j < lower_.cols(); ++j) {
    const auto below = lower_.col(j).segment(1, count_below(j));
    const double inverse = 1 / lower_(0, j);
    for (Eigen::Index k = 0; k < below.size(); ++k) {
      const Eigen::Index left = below.size() - k;
      lower_.col(j + 1 + k).head(left) -= below[k] * inverse * below.tail(left);
    }
    values.segment(j + 1, below.size()) -= values[j] * inverse * below;
  }
  for (Eigen::Index j = lower_.cols() - 1; j >= 0; --j) {
    const auto below = lower_.col(j).segment(1, count_below(j));
    values[j] = (values[j] - below.dot(values.segment(j + 1, below.size()))) / lower_(0, j);
  }
  return values;
}

}  // namespace hindsight::internal

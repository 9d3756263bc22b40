// A symmetric matrix that is 0 beyond a band about its diagonal.
#pragma once

#include <Eigen/Core>

namespace hindsight::internal {

// Eigen has no solver for a band, and its sparse one takes several times as long.
class BandMatrix {
 public:
  // Of zeros. The band reaches this far below the diagonal.
  BandMatrix(int size, int reach) : lower_(Eigen::MatrixXd::Zero(reach + 1, size)) {}

  // On or below the diagonal.
  double& operator()(int row, int column) { return lower_(row - column, column); }

  // By L D Lᵀ, in place. The result is not finite if a pivot is 0.
  Eigen::VectorXd Solve(Eigen::VectorXd values) &&;

 private:
  Eigen::MatrixXd lower_;  // Each column, from the diagonal down.
};

}  // namespace hindsight::internal

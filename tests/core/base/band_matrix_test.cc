#include "core/base/band_matrix.h"

#include <gtest/gtest.h>

#include "core/base/random.h"

namespace hindsight::internal {
namespace {

TEST(BandMatrixTest, SolvesWhateverTheBandsReach) {
  Random random(1);
  for (const int size : {1, 2, 5, 40}) {
    for (const int reach : {0, 1, 4, 32}) {
      Eigen::VectorXd wanted(size);
      for (double& value : wanted) value = random.Normal();
      BandMatrix matrix(size, reach);
      Eigen::VectorXd product = Eigen::VectorXd::Zero(size);
      for (int row = 0; row < size; ++row) {
        product[row] += (matrix(row, row) = 2 * reach + 1 + random.Uniform()) * wanted[row];
        for (int column = std::max(row - reach, 0); column < row; ++column) {
          const double entry = matrix(row, column) = 2 * random.Uniform() - 1;
          product[row] += entry * wanted[column];
          product[column] += entry * wanted[row];
        }
      }
      EXPECT_LT((std::move(matrix).Solve(product) - wanted).norm(), 1e-12) << size << " " << reach;
    }
  }
}

TEST(BandMatrixTest, ASingularOneHasNoFiniteSolution) {
  BandMatrix matrix(2, 1);
  matrix(0, 0) = matrix(1, 0) = matrix(1, 1) = 1;
  EXPECT_FALSE(std::move(matrix).Solve(Eigen::Vector2d(1, 2)).allFinite());
}

}  // namespace
}  // namespace hindsight::internal

#include "core/sensors/polar.h"

#include <gtest/gtest.h>

namespace hindsight::internal {
namespace {

TEST(PolarTest, ThePlanarCovarianceIsTheLimitOfTheSolidOne) {
  const Square4 planar = PolarCovariance({300, -400, 0}, {2, 0.5, 1});
  const Square4 solid = PolarCovariance({300, -400, 1e-9}, {2, 0.5, 1});
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) EXPECT_NEAR(planar[i][j], solid[i][j], 1e-6) << i << j;
  }
  EXPECT_NEAR(planar[0][0] + planar[1][1], 4 + Square(500 * 0.5 * kRadiansPerDegree), 1e-9);
}

}  // namespace
}  // namespace hindsight::internal

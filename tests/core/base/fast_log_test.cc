#include "core/base/fast_log.h"

#include <gtest/gtest.h>

#include "core/base/random.h"
#include "core/base/types.h"

namespace hindsight::internal {
namespace {

TEST(FastLogTest, AgreesWithTheLibrary) {
  Random random(1);
  for (int i = 0; i < 100'000; ++i) {
    const double value = std::exp((i % 2 == 0 ? 1400 : 4) * (random.Uniform() - 0.5));
    ASSERT_NEAR(FastLog(value), std::log(value), 1e-12) << value;
  }
  EXPECT_EQ(FastLog(1), 0);
  EXPECT_EQ(FastLog(0), -kInfinity);
  EXPECT_EQ(FastLog(kInfinity), kInfinity);
  EXPECT_EQ(FastLog(1e-310), std::log(1e-310));
  EXPECT_TRUE(std::isnan(FastLog(-1)));
}

}  // namespace
}  // namespace hindsight::internal

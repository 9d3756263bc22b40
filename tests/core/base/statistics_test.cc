#include "core/base/statistics.h"

#include <gtest/gtest.h>

#include "core/base/random.h"

namespace hindsight::internal {
namespace {

TEST(StatisticsTest, AQuantileIsTheValueAtThatPlaceInOrder) {
  Random random(1);
  for (const int count : {1, 2, 5, 6, 33, 1000}) {
    for (const int distinct : {1, 3, 1'000'000}) {
      std::vector<double> values(count);
      for (double& value : values) value = static_cast<double>(random.Below(distinct));
      std::vector<double> sorted = values;
      std::ranges::sort(sorted);
      for (const double share : {0.0, 0.02, 0.5, 0.93, 1.0}) {
        EXPECT_EQ(Quantile(values, share),
                  sorted[std::min(static_cast<int>(share * count), count - 1)]);
      }
      std::ranges::sort(values);
      EXPECT_EQ(values, sorted);
    }
  }
}

}  // namespace
}  // namespace hindsight::internal

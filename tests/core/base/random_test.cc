#include "core/base/random.h"

#include <gtest/gtest.h>

#include <array>

#include "core/base/types.h"

namespace hindsight::internal {
namespace {

TEST(WeightedDrawTest, DrawsInProportionToTheWeights) {
  constexpr int kDraws = 100'000;
  const std::array weights = {0.0, 0.2, 0.5, 0.0, 0.2, 0.1};
  std::array<int, weights.size()> counts{};
  Random random(1);
  for (int round = 0; round < kDraws; ++round) {
    WeightedDraw draw;
    std::size_t drawn = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (draw.Offer(std::log(weights[i]), random)) drawn = i;
    }
    ++counts[drawn];
  }
  for (std::size_t i = 0; i < weights.size(); ++i)
    EXPECT_NEAR(counts[i], weights[i] * kDraws, weights[i] * kDraws / 40) << i;
  EXPECT_FALSE(WeightedDraw().Offer(-kInfinity, random));
}

}  // namespace
}  // namespace hindsight::internal

#include "core/base/max_entropy.h"

#include <gtest/gtest.h>

#include <map>

namespace hindsight::internal {
namespace {

TEST(MaxEntropy, FillsUpToOneLevelAfterScaling) {
  const std::vector<double> bounds = {0.5, 0.05, 0.25, 0, 0.1};
  const MaxEntropy distribution(bounds);
  const std::vector<double> expected = {0.35, 0.1, 0.35, 0, 0.2};
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    EXPECT_NEAR(distribution.Chance(bounds[i]), expected[i], 1e-15);
  }
}

TEST(MaxEntropy, DrawsNothingWhereNothingIsPossible) {
  std::vector<double> bounds = {0, 1, 0};
  std::vector<int> drawn(2);
  Random random(1);
  EXPECT_FALSE(DrawSet(bounds, random, drawn));
  EXPECT_EQ(bounds, std::vector<double>({0, 1, 0}));
  EXPECT_EQ(ChanceOfSet(bounds, std::vector<int>{0, 1}), 0);
}

TEST(MaxEntropy, KeepsChancesThatWouldUnderflow) {
  LogMaxEntropy choice;
  for (const double log_bound : {5000.0, 3000.0, 5000.0}) choice.Add(log_bound);
  ASSERT_TRUE(choice.Settle());
  EXPECT_DOUBLE_EQ(choice.LogChance(0), std::log(0.5));
  EXPECT_DOUBLE_EQ(choice.LogChance(1), -2000);
}

TEST(MaxEntropy, DrawsSetsWithTheChanceThatItStates) {
  std::vector<double> bounds = {1, 0.02, 0.3, 0.1, 0.6};
  constexpr int kDraws = 50'000;
  std::map<std::vector<int>, int> counts;
  Random random(1);
  for (int draw = 0; draw < kDraws; ++draw) {
    std::vector<int> drawn(3);
    ASSERT_TRUE(DrawSet(bounds, random, drawn));
    std::ranges::sort(drawn);
    ++counts[drawn];
  }
  double total = 0;
  for (const auto& [members, count] : counts) {
    const double chance = ChanceOfSet(bounds, members);
    EXPECT_NEAR(count, chance * kDraws, 4 * std::sqrt(chance * kDraws));
    total += chance;
  }
  EXPECT_NEAR(total, 1, 1e-12);
}

}  // namespace
}  // namespace hindsight::internal

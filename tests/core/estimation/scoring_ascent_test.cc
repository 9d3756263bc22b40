#include "core/estimation/scoring_ascent.h"

#include <gtest/gtest.h>

#include "core/base/random.h"

namespace hindsight::internal {
namespace {

// The values are the mean and the log of the standard deviation of 2,000 Gaussian draws.
class ScoringAscentTest : public testing::Test {
 protected:
  static constexpr int kDraws = 2000;
  static constexpr Prior kVague = {0, 10, -50, 50};

  ScoringAscentTest() {
    Random random(1);
    for (int i = 0; i < kDraws; ++i) draws.push_back(3 + 2 * random.Normal());
    for (const double draw : draws) mean += draw / kDraws;
    for (const double draw : draws) variance += Square(draw - mean) / kDraws;
  }

  AscentResult Fit(const std::vector<Prior>& priors, double weight = 1, int most_steps = 30) {
    const auto terms = [&](const std::vector<double>& at) {
      std::vector<double> each;
      each.reserve(kDraws);
      for (const double draw : draws)
        each.push_back(-Square((draw - at[0]) / std::exp(at[1])) / 2 - at[1]);
      return each;
    };
    RunControl run({}, nullptr);
    values.assign(priors.size(), 1);
    return Ascend(terms, std::vector(kDraws, weight), priors, most_steps, run, values);
  }

  std::vector<double> draws, values;
  double mean = 0, variance = 0;
};

TEST_F(ScoringAscentTest, FindsThePeakAndItsWidth) {
  const AscentResult result = Fit({kVague, kVague});
  const double error_of_mean = std::sqrt(variance / kDraws);
  const double error_of_log = std::sqrt(0.5 / kDraws);
  EXPECT_NEAR(values[0], mean, error_of_mean);
  EXPECT_NEAR(values[1], std::log(variance) / 2, error_of_log);
  EXPECT_NEAR(result.standard_errors[0] / error_of_mean, 1, 0.1);
  // Gradients are forward differences, which understate the slope in a log.
  EXPECT_NEAR(result.standard_errors[1] / error_of_log, 1, 0.2);
  EXPECT_NEAR(result.ockham_price, std::log(10 / error_of_mean) + std::log(10 / error_of_log), 0.3);
}

TEST_F(ScoringAscentTest, AValueThatTheDataSaysNothingOfKeepsItsPriorAndIsFree) {
  const double price = Fit({kVague, kVague}).ockham_price;
  const AscentResult result = Fit({kVague, kVague, {-2, 1, -50, 50}});
  EXPECT_NEAR(values[2], -2, 0.3);
  EXPECT_NEAR(result.standard_errors[2], 1, 0.01);
  EXPECT_NEAR(result.ockham_price, price, 0.1);
}

TEST_F(ScoringAscentTest, IsNotAtThePeakIfItsStepsRanOut) {
  EXPECT_FALSE(Fit({kVague, kVague}, 1, 1).at_peak);
  EXPECT_TRUE(Fit({kVague, kVague}).at_peak);
}

TEST_F(ScoringAscentTest, KeepsWithinBounds) {
  Fit({{0, 10, -50, 2}, kVague});
  EXPECT_EQ(values[0], 2);
  EXPECT_NEAR(values[1], std::log(variance + Square(mean - 2)) / 2, 0.05);
}

TEST_F(ScoringAscentTest, WeightsCountAsRepeats) {
  const double once = Fit({kVague, kVague}).standard_errors[0];
  EXPECT_NEAR(Fit({kVague, kVague}, 4).standard_errors[0] / once, 0.5, 0.02);
}

}  // namespace
}  // namespace hindsight::internal

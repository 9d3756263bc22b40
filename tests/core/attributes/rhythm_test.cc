#include "core/attributes/rhythm.h"

#include <gtest/gtest.h>

#include "core/filter/path_gain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(RhythmTest, AnIntervalFindsItsBarHoweverNarrowThatIs) {
  const ReportClock clock(1, {{1e-3, 1}, {10, 1}, {10.01, 1}, {10.03, 1}, {500, 1}});
  for (const auto& [interval, width] : std::vector<std::pair<double, double>>{{0, 1e-3},
                                                                              {1e-3, 1e-3},
                                                                              {1.1e-3, 9.999},
                                                                              {10, 9.999},
                                                                              {10.005, 0.01},
                                                                              {10.02, 0.02},
                                                                              {10.04, 489.97},
                                                                              {500, 489.97}})
    EXPECT_NEAR(clock.Interval(interval), std::log(0.2 / width), 1e-3) << interval;
  EXPECT_NEAR(clock.Interval(502), std::log(1e-4) - 2, 1e-9);
}

TEST(RhythmTest, TheNextIntervalStillHasADensity) {
  const ReportClock clock(20, {{4, 1}, {12, 5}, {60, 1}, {200, 2}});
  const RhythmEvidence rhythm(clock, 0.8);
  for (const float previous : {3.0F, 10.0F, 180.0F}) {
    constexpr double kStep = 0.005;
    double total = 0;
    for (int i = 0; i < 100'000; ++i) {
      const double interval = (i + 0.5) * kStep;
      RhythmEvidence::Belief belief{previous};
      total += std::exp(clock.Interval(interval) + rhythm.Update(belief, interval)) * kStep / 20;
    }
    EXPECT_NEAR(total, 1, 0.005) << previous;
  }
}

// Ships in pairs. With no jitter they report at random.
Sketch Moorings(double jitter) {
  Sketch sketch;
  for (int ship = 0; ship < 12; ++ship) {
    const int berth = ship / 2;
    const double interval = berth % 2 == 0 ? 10 : 30;
    for (double time = interval * (ship % 2 == 0 ? 0.1 : 0.45) + 0.37 * berth; time < 900;) {
      sketch.AddScan(time);
      sketch.Add(ship, {sketch.Noisy(500 * berth + 50 * (ship % 2), 0.5), sketch.Noisy(0, 0.5)});
      time += jitter > 0 ? interval * sketch.Within(1 - jitter, 1 + jitter)
                         : -20 * std::log(sketch.random.Uniform());
    }
  }
  return sketch;
}

TEST(RhythmTest, IsFoundWhereObjectsKeepOne) {
  const Sketch sketch = Moorings(0.02);
  const Result result = Smoothed(sketch.window);
  EXPECT_GT(result.model.rhythm_share.value_or(0), 0.8);
  EXPECT_EQ(IdsOf(result.tracks), IdsOf(sketch.Truth()));
}

TEST(RhythmTest, DecidesASwapThatPlacesCannot) {
  Sketch sketch;
  for (const double time : {0, 3, 10, 20, 30, 33, 40, 50, 60, 63, 70, 93}) {
    sketch.AddScan(time);
    sketch.Add(0, {0, 0});
  }
  Model model = PapersModel();
  model.motion.acceleration = model.motion.speed = 0;
  model.silence_time = 20;
  const auto lead_of_truth = [&] {
    const Bound bound(sketch.window, model);
    const auto gain = [&](const Path& path) { return PathGain(bound.problem, path); };
    return gain({0, 2, 3, 4, 6, 7, 8, 10}) + gain({1, 5, 9, 11}) - gain({0, 2, 3, 4, 9, 11}) -
           gain({1, 5, 6, 7, 8, 10});
  };
  EXPECT_LT(lead_of_truth(), 0.5);
  model.rhythm_share = 0.9;
  EXPECT_GT(lead_of_truth(), 3);
}

TEST(RhythmTest, IsNotFoundInReportsAtRandom) {
  const Result result = Smoothed(Moorings(0).window, Model{.reporting = Reporting::kAsynchronous});
  EXPECT_FALSE(result.tracks.empty());
  EXPECT_FALSE(result.model.rhythm_share);
}

}  // namespace
}  // namespace hindsight::internal

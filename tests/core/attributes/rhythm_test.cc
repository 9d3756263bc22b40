#include "core/attributes/rhythm.h"

#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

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
Sketch Moorings(double jitter, double apart = 50) {
  Sketch sketch;
  for (int ship = 0; ship < 12; ++ship) {
    const int berth = ship / 2;
    const double interval = berth % 2 == 0 ? 10 : 30;
    for (double time = interval * (ship % 2 == 0 ? 0.1 : 0.45) + 0.37 * berth; time < 900;) {
      sketch.AddScan(time);
      sketch.Add(ship, {sketch.Noisy(500 * berth + apart * (ship % 2), 0.5), sketch.Noisy(0, 0.5)});
      time += jitter > 0 ? interval * sketch.Within(1 - jitter, 1 + jitter)
                         : -20 * std::log(sketch.random.Uniform());
    }
  }
  return sketch;
}

TEST(RhythmTest, IsFoundWhereObjectsKeepOneAndTellsCloseOnesApart) {
  Model model = Smoothed(Moorings(0.02).window).model;
  EXPECT_GT(model.rhythm_share.value_or(0), 0.8);
  const Sketch rafted = Moorings(0.02, 1.2);
  const double with_rhythm = Idf1(rafted.Truth(), Smoothed(rafted.window, model));
  model.rhythm_share.reset();
  EXPECT_GT(with_rhythm, Idf1(rafted.Truth(), Smoothed(rafted.window, model)));
  EXPECT_GT(with_rhythm, 0.95);
}

TEST(RhythmTest, IsNotFoundInReportsAtRandom) {
  const Result result = Smoothed(Moorings(0).window, Model{.reporting = Reporting::kAsynchronous});
  EXPECT_FALSE(result.tracks.empty());
  EXPECT_FALSE(result.model.rhythm_share);
}

}  // namespace
}  // namespace hindsight::internal

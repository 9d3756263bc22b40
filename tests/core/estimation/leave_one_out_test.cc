#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// Objects that are there throughout, in a square of side 100 with a little clutter.
Window Residents(int objects) {
  Sketch sketch;
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(t);
    for (int k = 0; k < objects; ++k)
      sketch.Add(k, {sketch.Noisy(20 + t, 0.2), sketch.Noisy(10 + 9 * k, 0.2)});
    for (int i = 0; i < 5; ++i) sketch.Add(-1, {sketch.Within(0, 100), sketch.Within(0, 100)});
  }
  return sketch.window;
}

TEST(LeaveOneOutTest, EachTrackIsJudgedByTheCountOfTheOthers) {
  constexpr double kArea = 100 * 100;
  for (const int objects : {2, 4}) {
    const Result result = Smoothed(Residents(objects));
    ASSERT_EQ(result.tracks.size(), objects);
    // The prior adds half an object.
    EXPECT_NEAR(result.model.initial_density.value_or(0) * kArea, objects - 1 + 0.5, 0.25);
  }
}

TEST(LeaveOneOutTest, BirthsTooLateToMakeATrackAreAllowedFor) {
  constexpr int kScans = 12;
  constexpr int kBornEachScan = 4;
  Sketch sketch;
  for (int t = 0; t < kScans; ++t) {
    sketch.AddScan(t);
    for (int k = 0; k < kBornEachScan * (t + 1); ++k) {
      const int age = t - k / kBornEachScan;
      sketch.Add(k, {sketch.Noisy(k * 37 % 88 + age, 0.2), sketch.Noisy(k * 23 % 100, 0.2)});
    }
    for (int i = 0; i < 200; ++i) sketch.Add(-1, {sketch.Within(0, 100), sketch.Within(0, 100)});
  }
  const Model model = Smoothed(sketch.window).model;
  EXPECT_NEAR(model.birth_density.value_or(0) * 100 * 100, kBornEachScan, 0.4);
}

TEST(LeaveOneOutTest, GivenRatesAreKept) {
  Model given;
  given.birth_density = 1e-5;
  given.initial_density = 2e-4;
  given.death_credibility = 0.01;
  given.life_interval = 1;
  const Model used = Smoothed(Residents(2), given).model;
  EXPECT_EQ(used.birth_density, given.birth_density);
  EXPECT_EQ(used.initial_density, given.initial_density);
  EXPECT_EQ(used.death_credibility, given.death_credibility);
}

}  // namespace
}  // namespace hindsight::internal

#include "core/search/handovers.h"

#include <gtest/gtest.h>

#include <optional>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// One track up to scan 29, and another from scan `start` on, `apart` from it in the end.
Paths Joined(int start, double apart, std::optional<double> extent) {
  Sketch sketch;
  Paths paths(2);
  Index count = 0;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    for (int object = t < 30 ? 0 : 1; object < (t >= start ? 2 : 1); ++object) {
      sketch.Add(object, {1.0 * t, object * std::min(1.0 + t - start, apart)});
      paths[object].push_back(count++);
    }
  }
  Model model = PapersModel();
  model.all_sensors.object_extent = extent;
  const Bound bound(sketch.window, model);
  return JoinHandovers(bound.problem, paths);
}

TEST(HandoversTest, ATrackThatTakesOverOnALargeObjectContinuesIt) {
  for (const int start : {15, 30, 32}) {
    const Paths paths = Joined(start, 5, 8);
    ASSERT_EQ(paths.size(), 1) << start;
    EXPECT_EQ(paths[0].size(), 60 - std::max(start - 30, 0));
    EXPECT_TRUE(std::ranges::is_sorted(paths[0]));
  }
}

TEST(HandoversTest, OtherTracksStayApart) {
  EXPECT_EQ(Joined(15, 5, std::nullopt).size(), 2) << "objects have no size";
  EXPECT_EQ(Joined(15, 12, 8).size(), 2) << "they part";
  EXPECT_EQ(Joined(0, 5, 8).size(), 2) << "both were there from the start";
  EXPECT_EQ(Joined(35, 5, 8).size(), 2) << "the gap is long";
}

TEST(HandoversTest, ABounceThatTheModelLacksIsJoinedOnlyWhereBirthsAreVeryRare) {
  Sketch sketch;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    sketch.Add(0, {2.0 * std::abs(t - 30), 0});
  }
  Model model = {
      .motion = {.acceleration = 0.01, .speed = 2},
      .all_sensors = {.noise = 0.05, .miss_credibility = 0.01, .false_alarm_density = 1e-6},
      .death_credibility = 1e-4,
      .birth_density = 1e-8,
      .life_interval = 1};
  EXPECT_EQ(Smoothed(sketch.window, model).tracks.size(), 1);
  model.birth_density = 1e-4;
  EXPECT_EQ(Smoothed(sketch.window, model).tracks.size(), 2);
}

}  // namespace
}  // namespace hindsight::internal

#include "core/search/assignment_pass.h"

#include <gtest/gtest.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(AssignmentPassTest, StretchesOfALongWindowJoinUpOnAnyNumberOfThreads) {
  constexpr int kObjects = 90;
  Sketch sketch;
  for (int t = 0; t < 420; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < kObjects; ++object) {
      if (t < 5 || t > 414 || !sketch.random.Chance(0.05))
        sketch.Add(object, {sketch.Noisy(0.5 * t, 0.2), sketch.Noisy(20 * object, 0.2)});
    }
  }
  const Bound bound(sketch.window, PapersModel());
  const auto assign = [&](int threads) {
    RunControl run({.threads = threads}, nullptr);
    return AssignForwards(bound.problem, DetectionIndex(bound.problem), {}, run);
  };
  const Paths paths = assign(1);
  ASSERT_EQ(paths.size(), kObjects);
  std::size_t tracked = 0;
  for (const Path& path : paths) tracked += path.size();
  EXPECT_GT(tracked, 0.999 * bound.observations.size());
  EXPECT_EQ(assign(3), paths);
}

// Long gaps share one gate among several scans, and the object moves far within those.
TEST(AssignmentPassTest, BridgesAnOcclusionOfAnyLength) {
  Model model = PapersModel();
  model.motion.acceleration = 0.002;
  model.motion.speed = 5;
  model.motion.degrees_of_freedom = 8;
  model.occlusion_credibility = 0.1;
  model.occlusion_time = 50;
  for (int gap = 8; gap < 60; ++gap) {
    Sketch sketch;
    for (int t = 0; t < 60 + gap; ++t) {
      sketch.AddScan(t);
      sketch.Add(0, {0, 500});
      if (t < 30 || t >= 30 + gap) sketch.Add(1, {5.0 * t, 0});
    }
    const Bound bound(sketch.window, model);
    RunControl run({}, nullptr);
    EXPECT_EQ(AssignForwards(bound.problem, DetectionIndex(bound.problem), {}, run).size(), 2)
        << gap;
  }
}

}  // namespace
}  // namespace hindsight::internal

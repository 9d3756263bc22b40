#include <gtest/gtest.h>

#include "core/filter/path_gain.h"
#include "core/sensors/density_map.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// One walker sets out every five scans, and crosses a square of side 100 unless `life` ends first.
Sketch Plaza(int life) {
  Sketch sketch;
  std::vector<double> lanes(80);
  for (double& lane : lanes) lane = sketch.Within(0, 100);
  for (int t = 0; t < 400; ++t) {
    sketch.AddScan(t);
    for (int walker = 0; walker < std::ssize(lanes); ++walker) {
      const int age = t - 5 * walker;
      const double start = life < 50 ? (37 * walker) % (100 - 2 * life) : 0;
      if (age < 0 || age > life) continue;
      const double x = start + 2 * age;
      sketch.Add(walker, {sketch.Noisy(walker % 2 == 0 ? x : 100 - x, 0.2),
                          sketch.Noisy(lanes[walker], 0.2)});
    }
  }
  return sketch;
}

TEST(ExitsTest, ObjectsAreFoundToEndAtTheEdges) {
  const Sketch sketch = Plaza(50);
  const Result result = Smoothed(sketch.window);
  EXPECT_GT(DensityScaleAt(result.model.death_map, {99.5, 50}), 4);
  EXPECT_LT(DensityScaleAt(result.model.death_map, {50, 50}), 0.2);
  EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);
}

TEST(ExitsTest, ThereIsNoMapWhereObjectsEndAnywhereOrTheRateIsGiven) {
  EXPECT_TRUE(Smoothed(Plaza(8).window).model.death_map.empty());
  Model given;
  given.death_credibility = 0.02;
  EXPECT_TRUE(Smoothed(Plaza(50).window, given).model.death_map.empty());
}

TEST(ExitsTest, TheMapScalesEndingAndGapsButNotLastingToTheEnd) {
  Sketch sketch;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    sketch.Add(0, {0, 0});
  }
  Model model = PapersModel();
  model.life_interval = 1;
  model.death_credibility = 0.01;
  const Bound even(sketch.window, model);
  model.death_map = {{{-1, 1, -1, 1}, 5}};
  const Bound exit(sketch.window, model);
  const auto added = [&](const Path& path) {
    return PathGain(exit.problem, path) - PathGain(even.problem, path);
  };
  EXPECT_NEAR(added({0, 1, 2}), std::log(5), 1e-4);
  EXPECT_NEAR(added({57, 58, 59}), 0, 1e-4);
  EXPECT_NEAR(added({48, 49, 59}), 4 * 10 * std::log(0.99), 1e-4);
}

}  // namespace
}  // namespace hindsight::internal

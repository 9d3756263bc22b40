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
  ASSERT_TRUE(result.model.border);
  EXPECT_NEAR(result.model.border->min_first, 0, 1);
  EXPECT_NEAR(result.model.border->max_first, 100, 1);
  EXPECT_LT(DensityScaleAt(result.model.death_map, {50, 50}), 0.2);
  EXPECT_EQ(Smoothed(sketch.window, result.model).tracks, result.tracks);
}

TEST(ExitsTest, ADoorWithinTheSceneIsMapped) {
  Sketch sketch = Plaza(50);
  for (const double corner : {-60, 160})
    sketch.Add(100 + static_cast<int>(corner), {corner, corner});
  const Model model = Smoothed(sketch.window).model;
  EXPECT_GT(DensityScaleAt(model.death_map, {99.5, 50}), 4);
  EXPECT_LT(DensityScaleAt(model.death_map, {50, 50}), 0.2);
}

TEST(ExitsTest, ClutterOutlinesTheBorderBeforeAnyObjectHasLeft) {
  Sketch sketch;
  for (int t = 0; t < 40; ++t) {
    sketch.AddScan(t);
    sketch.Add(0, {sketch.Noisy(30 + t, 0.2), sketch.Noisy(50, 0.2)});
    for (int i = 0; i < 10; ++i) sketch.Add(-1, {sketch.Within(0, 100), sketch.Within(0, 100)});
  }
  const Region border = Smoothed(sketch.window).model.border.value_or(Region());
  EXPECT_NEAR(border.min_second, 0, 2);
  EXPECT_NEAR(border.max_second, 100, 2);
}

// The simulated objects end in the open at 0.01 a scan, and over the edge at 0.013.
TEST(ExitsTest, ObjectsThatLeaveDoNotCountAsEndingInTheOpen) {
  constexpr int kSeeds = 12;
  double rate = 0;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const Model model = Smoothed(Simulated(Scene::kSparse, seed).window).model;
    rate += model.death_credibility.value_or(0) * DensityScaleAt(model.death_map, {0, 0}) / kSeeds;
  }
  EXPECT_GT(rate, 0.008);
  EXPECT_LT(rate, 0.016);
}

TEST(ExitsTest, ThereIsNoMapWhereObjectsEndAnywhereOrTheRateIsGiven) {
  EXPECT_TRUE(Smoothed(Plaza(8).window).model.death_map.empty());
  Model given;
  given.death_credibility = 0.02;
  const Model model = Smoothed(Plaza(50).window, given).model;
  EXPECT_TRUE(model.death_map.empty());
  EXPECT_FALSE(model.border);
}

TEST(ExitsTest, EndingIsFreeOnlyForAnObjectThatIsAboutToCrossTheBorder) {
  // In each scan, one object is on its way out and the other on its way in.
  Sketch sketch;
  for (int t = 0; t < 60; ++t) {
    sketch.AddScan(t);
    sketch.Add(0, {1.0 * t, 0});
    sketch.Add(1, {10.0 - t, 20});
  }
  Model model = PapersModel();
  model.life_interval = 1;
  model.death_credibility = 0.01;
  const Bound open(sketch.window, model);
  model.border = {-100, 10.25, -100, 100};
  const Bound bordered(sketch.window, model);
  const auto added = [&](Index first, Index last) {
    Path path;
    for (Index d = first; d <= last; d += 2) path.push_back(d);
    return PathGain(bordered.problem, path) - PathGain(open.problem, path);
  };
  const double miss = *model.all_sensors.miss_credibility * 0.99;
  const double usual = 0.01 / (1 - miss);
  EXPECT_NEAR(added(0, 20), 0.25 * std::log(0.99) - std::log(usual), 1e-3);
  EXPECT_NEAR(added(0, 18), std::log(1 + (1 / usual - 1) * std::pow(miss, 0.75)), 0.05);
  EXPECT_EQ(added(1, 3), 0);
  EXPECT_EQ(added(0, 30), 0);  // It has been seen beyond it.
}

TEST(ExitsTest, APauseDoesNotBringTheBorderNearer) {
  Sketch sketch;
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(t < 80 ? t : t + 100'000);
    sketch.Add(0, {1.0 * t, 0});
  }
  Model model = PapersModel();
  model.life_interval = 1;
  const Bound open(sketch.window, model);
  model.border = {-100, 250, -100, 100};
  EXPECT_EQ(PathGain(Bound(sketch.window, model).problem, Path{0, 1, 2, 3}),
            PathGain(open.problem, Path{0, 1, 2, 3}));
}

TEST(ExitsTest, EndsThatThemselvesSetTheExtentShowNoBorder) {
  Sketch sketch;
  for (int t = 0; t < 100; ++t) {
    sketch.AddScan(t);
    for (int object = 0; object < 4 && t < 50; ++object) {
      const double out = (object % 2 == 0 ? 1 : -1) * (10.0 + t);
      sketch.Add(object, {sketch.Noisy(object < 2 ? out : 0, 0.1),
                          sketch.Noisy(object < 2 ? 0 : out, 0.1)});
    }
  }
  const Result result = Smoothed(sketch.window);
  EXPECT_EQ(result.tracks.size(), 4);
  EXPECT_FALSE(result.model.border);
}

TEST(ExitsTest, AWarmStartAddsNoBorderToAGivenMap) {
  const Window window = Plaza(50).window;
  Options options{.warm_start = Smoothed(window).model};
  ASSERT_TRUE(options.warm_start->border);
  options.model.death_map = {{{0, 1, 0, 1}, 2}};
  EXPECT_FALSE(Smoothed(window, options).model.border);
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

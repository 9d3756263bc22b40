#include "core/search/automatic/search.h"

#include <gtest/gtest.h>

#include "core/filter/path_gain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(AutomaticSearchTest, FindsTheEnumeratedMaximum) {
  for (int seed = 1; seed <= 20; ++seed) {
    Model model = TinyWindowsModel();
    if (seed % 4 == 0) model.max_births_per_scan = 1;
    if (seed % 4 == 2) model.birth_credibility = 0.5;  // Single detections pay.
    const Bound bound(TinyWindow(seed), model);
    double best = 0;
    EnumerateAssociations(bound.problem,
                          [&](const Paths&, double gain) { best = std::max(best, gain); });
    EXPECT_NEAR(Smoothed(bound.window, model).log_gain, best, 1e-6) << "seed " << seed;
  }
}

// Tiny windows are also melted, which would hide a weakness in the moves that large ones rely on.
TEST(AutomaticSearchTest, FindsTheEnumeratedMaximumWithoutMelting) {
  for (int seed = 1; seed <= 20; ++seed) {
    const Bound bound(TinyWindow(seed), TinyWindowsModel());
    double best = 0;
    EnumerateAssociations(bound.problem,
                          [&](const Paths&, double gain) { best = std::max(best, gain); });
    RunControl run({}, nullptr);
    double found = 0;
    for (const Path& path : SearchAutomatically(bound.problem, DetectionIndex(bound.problem), {}, 1,
                                                {.melts = false}, run)
                                .paths)
      found += PathGain(bound.problem, path);
    EXPECT_NEAR(found, best, 1e-6) << "seed " << seed;
  }
}

TEST(AutomaticSearchTest, ReachesAtLeastTheTruthOfEveryScene) {
  for (const Scene kind : {Scene::kSimple, Scene::kClutter, Scene::kSparse, Scene::kCrossing}) {
    const Simulation scene = Simulated(kind, 3);
    const Result result = Smoothed(scene.window, scene.model);
    const Result truth = Smoothed(scene.window, Options{.model = scene.model,
                                                        .search = Search::kHisp,
                                                        .max_iterations = 0,
                                                        .initial_tracks = IdsOf(scene.truth)});
    EXPECT_GT(truth.log_gain, 50);
    EXPECT_GE(result.log_gain, truth.log_gain - 1e-6);
    EXPECT_EQ(result.summary.stop_reason, StopReason::kConverged);
  }
}

TEST(AutomaticSearchTest, FindsAnObjectFourTimesAsFastAsUsualInClutter) {
  Simulation scene = Simulated(Scene::kClutter);
  std::vector<std::int64_t> ids;
  for (int scan = 10; scan < 28; ++scan) {
    ids.push_back(1'000'000 + scan);
    scene.window.scans[scan].detections.push_back(
        {.id = ids.back(), .values = {-50 + 4.2 * (scan - 10), 31}});
  }
  const IdLists found = IdsOf(Smoothed(scene.window, scene.model).tracks);
  EXPECT_TRUE(std::ranges::any_of(found, [&](const auto& track) {
    return std::search(track.begin(), track.end(), ids.begin(), ids.end()) != track.end();
  }));
}

TEST(AutomaticSearchTest, ResultDoesNotDependOnThreads) {
  const Simulation scene = Simulated(Scene::kClutter, 1, 3);
  for (const std::optional<std::int64_t> budget : {std::optional<std::int64_t>(), {9000}}) {
    const Result one = Smoothed(
        scene.window, Options{.model = scene.model, .threads = 1, .max_iterations = budget});
    const Result three = Smoothed(
        scene.window, Options{.model = scene.model, .threads = 3, .max_iterations = budget});
    EXPECT_EQ(one.tracks, three.tracks);
    EXPECT_EQ(one.summary.iterations, budget.value_or(three.summary.iterations));
    EXPECT_EQ(one.summary.stop_reason,
              budget ? StopReason::kIterationLimit : StopReason::kConverged);
  }
}

TEST(AutomaticSearchTest, AHeapAtOnePointIsSharedOutAmongTracks) {
  Sketch sketch;
  for (int scan = 0; scan < 6; ++scan) {
    sketch.AddScan(scan);
    for (int i = 0; i < 80; ++i) sketch.Add(-1, {1, 1});
  }
  const Result result = Smoothed(sketch.window, PapersModel());
  // In a heap each gate sees only a sample, so the last few fragments may never meet.
  EXPECT_GT(result.log_gain, 0.99 * 80 * (std::log(1e-4) - 6 * std::log(0.01)));
  EXPECT_TRUE(result.false_alarms.empty());
}

}  // namespace
}  // namespace hindsight::internal

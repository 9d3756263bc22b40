#include <gtest/gtest.h>

#include "core/search/automatic/chain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

template <Filter F>
void ExpectGainFromScratchAfterRandomMoves(const Window& window, const Model& model) {
  const Bound bound(window, model);
  const Objective<F> objective(bound.problem);
  const DetectionIndex index(bound.problem);
  RunControl run({}, nullptr);
  Chain chain(objective, index, MoveMix(), 1, run);
  Workbench<F>& bench = chain.BenchOf(0);
  const Links& links = chain.association.links();
  int committed = 0;
  for (int move = 0; move < 60'000; ++move) {
    bench.edit.Clear();
    // Two at once, as the search for rivals makes them.
    const Index focus = bench.random.Below(links.size());
    Propose(bench, focus);
    if (move % 2 == 0) Propose(bench, focus);
    if (bench.edit.changes().empty()) continue;
    const double before = chain.association.gain();
    const double estimate = chain.association.Estimate(bench.edit, -kInfinity);
    if (!chain.association.TryCommit(bench.edit, -4)) continue;
    ++committed;
    EXPECT_NEAR(chain.association.gain() - before, estimate, 0.5);
  }
  EXPECT_GT(committed, 500);

  double from_scratch = 0;
  for (Index d = 0; d < std::ssize(links); ++d) {
    if (links[d].next == kNone) continue;
    ASSERT_EQ(links[links[d].next].previous, d);
    ASSERT_LT(bound.observations.scan_of[d], bound.observations.scan_of[links[d].next]);
    if (links[d].previous == kNone)
      from_scratch += objective.Gain(PathThrough(d, [&](Index each) { return links[each]; }));
  }
  EXPECT_GT(from_scratch, 300);
  EXPECT_NEAR(chain.association.gain(), from_scratch, 1e-3);
}

TEST(AssociationTest, IncrementalGainIsExactWithThePlanarFilter) {
  const Simulation scene = Simulated(Scene::kCrossing);
  ExpectGainFromScratchAfterRandomMoves<PlanarFilter>(scene.window, scene.model);
}

TEST(AssociationTest, IncrementalGainIsExactWithLabels) {
  Simulation scene = Simulated(Scene::kCrossing);
  Random random(1);
  for (Scan& scan : scene.window.scans) {
    for (Detection& detection : scan.detections)
      detection.class_label = random.Chance(0.3) ? "car" : "bus";
  }
  scene.model.class_error = 0.8;
  ExpectGainFromScratchAfterRandomMoves<PlanarFilter>(scene.window, scene.model);
}

TEST(AssociationTest, IncrementalGainIsExactWithBehavioursAndHeavyTails) {
  Simulation scene = Simulated(Scene::kCrossing);
  scene.model.motion.behaviours = {{.share = 3}, {.acceleration_scale = 4}};
  scene.model.motion.behaviour_time = 10;
  scene.model.motion.degrees_of_freedom = 8;
  ExpectGainFromScratchAfterRandomMoves<ImmFilter<PlaneKalman>>(scene.window, scene.model);
}

TEST(AssociationTest, IncrementalGainIsExactWithTurns) {
  Simulation scene = Simulated(Scene::kCrossing);
  scene.model.motion.kind = Motion::kCoordinatedTurn;
  scene.model.motion.turn_rate_deg = 2;
  scene.model.motion.turn_rate_change_deg = 1;
  ExpectGainFromScratchAfterRandomMoves<ImmFilter<DenseKalman<Lanes, 6>>>(scene.window,
                                                                          scene.model);
}

TEST(AssociationTest, IncrementalGainIsExactWithBoxes) {
  Simulation scene = Simulated(Scene::kCrossing);
  scene.window.frame = Frame::kImage;
  for (Scan& scan : scene.window.scans) {
    for (Detection& detection : scan.detections)
      detection.values.insert(detection.values.end(), {4, 8});
  }
  scene.model.motion.size_change = 0.1;
  ExpectGainFromScratchAfterRandomMoves<ImmFilter<BoxKalman>>(scene.window, scene.model);
}

TEST(AssociationTest, InterleavingKeepsBothTracksDetectionsInOrder) {
  Sketch sketch;
  for (int scan = 0; scan < 8; ++scan) {
    sketch.AddScan(scan);
    for (const double y : {0, 1}) sketch.Add(-1, {0, y});
  }
  const Bound bound(sketch.window, PapersModel());
  const Links links(16);
  const Path first = {0, 2, 6, 10};
  const Path second = {5, 7, 9, 13, 15};
  for (const Index a : first) {
    for (const Index b : second) {
      Edit edit(bound.observations.scan_of, links);
      for (const Path& path : {first, second}) {
        for (std::size_t i = 1; i < path.size(); ++i) edit.Join(path[i - 1], path[i]);
      }
      edit.Interleave(a, b);
      EXPECT_EQ(PathThrough(a, [&](Index d) { return edit[d]; }),
                (Path{0, 2, 5, 6, 9, 10, 13, 15}));
      EXPECT_TRUE(edit[7].alone());
    }
  }
}

}  // namespace
}  // namespace hindsight::internal

#include <gtest/gtest.h>

#include "core/search/automatic/chain.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(AssociationTest, IncrementalGainEqualsGainFromScratchAfterRandomMoves) {
  const Simulation scene = Simulated(Scene::kCrossing);
  const Bound bound(scene.window, scene.model);
  const Objective<PlanarFilter> objective(bound.problem);
  const DetectionIndex index(bound.problem);
  RunControl run({}, nullptr);
  Chain chain(objective, index, MoveMix(), 1, run);
  Workbench<PlanarFilter>& bench = chain.BenchOf(0);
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

}  // namespace
}  // namespace hindsight::internal

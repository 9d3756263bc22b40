#include "core/posterior/samples.h"

#include <gtest/gtest.h>

#include "core/posterior/reversible_moves.h"
#include "core/search/automatic/search.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

TEST(SamplesTest, ChancesOfLinksMatchEnumeration) {
  double error = 0;
  int in_doubt = 0;
  for (int seed = 1; seed <= 12; ++seed) {
    const Bound bound(TinyWindow(seed), TinyWindowsModel());
    const Problem& problem = bound.problem;
    const DetectionIndex index(problem);
    RunControl run({}, nullptr);
    const Paths best = SearchAutomatically(problem, index, {}, 1, {}, run).paths;
    const Samples samples =
        SamplePosterior(problem, best, FindRivals(problem, index, best, 1, run).value(), 1, run);
    for (const auto& [link, chance] : EnumerateLinkChances(problem)) {
      double sampled = 0;
      for (int sample = 0; sample < samples.count; ++sample)
        sampled += samples.Next(link.first, sample) == link.second ? 1.0 / samples.count : 0;
      EXPECT_NEAR(sampled, chance, 0.08) << "seed " << seed;
      if (chance < 0.05 || chance > 0.95) continue;
      error += std::abs(sampled - chance);
      ++in_doubt;
    }
  }
  ASSERT_GT(in_doubt, 50);
  EXPECT_LT(error / in_doubt, 0.025);
}

// The chain leaves out these moves' Hastings ratio, which is right only if this holds.
TEST(SamplesTest, EveryMoveUndoesItself) {
  const Bound bound(TinyWindow(1), TinyWindowsModel());
  const std::vector<int>& scan_of = bound.observations.scan_of;
  const Links none(scan_of.size());
  Edit edit(scan_of, none);
  const auto links = [&] {
    Links now;
    for (Index d = 0; d < std::ssize(none); ++d) now.push_back(edit[d]);
    return now;
  };
  Random random(1);
  std::map<ReversibleMove::Kind, int> made;
  for (int trial = 0; trial < 20'000; ++trial) {
    const auto a = static_cast<Index>(random.Below(none.size()));
    const auto b = static_cast<Index>(random.Below(none.size()));
    if (scan_of[a] >= scan_of[b]) continue;
    std::vector<ReversibleMove> moves;
    AddMovesFor(links(), a, b, moves);
    // It is made in another association than it was listed for, as in the chain.
    const ReversibleMove move = moves[random.Below(moves.size())];
    ApplyMove(moves[random.Below(moves.size())], scan_of, {}, edit);
    const Links before = links();
    ApplyMove(move, scan_of, {}, edit);
    made[move.kind] += links() != before ? 1 : 0;
    ApplyMove(move, scan_of, {}, edit);
    ASSERT_EQ(links(), before) << "kind " << move.kind;
  }
  EXPECT_EQ(made.size(), 5);
  for (const auto& [kind, count] : made) EXPECT_GT(count, 20) << "kind " << kind;
}

}  // namespace
}  // namespace hindsight::internal

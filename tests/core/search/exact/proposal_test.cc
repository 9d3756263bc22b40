#include <gtest/gtest.h>

#include <map>
#include <set>

#include "core/filter/path_gain.h"
#include "hindsight/simulate.h"
#include "tests/core/search/exact/rig.h"

namespace hindsight::internal::exact {
namespace {

class Proposals : public testing::TestWithParam<Search> {};

TEST_P(Proposals, AreDrawnAsOftenAsTheirReplaySays) {
  Rig rig({.scans = {ScanAt(0, {{0, 0}, {0.3, 0.8}}), ScanAt(1, {{0.5, 0.3}, {0.2, 1}}),
                     ScanAt(2, {{1, 0.1}, {0.6, 0.9}}), ScanAt(3, {{1.2, 0.6}})}},
          MildModel());
  const Chain chain = rig.StartChain({{0, 2}, {1, 3, 5}, {6}});
  const auto proposal = rig.ProposalOf(GetParam());
  struct Tally {
    double chance = 0;
    int draws = 0;
  };
  std::map<std::pair<std::vector<TrackId>, Paths>, Tally> tallies;
  constexpr int kDraws = 200'000;
  Random random(1);
  for (int draw = 0; draw < kDraws; ++draw) {
    Move move;
    const double log_chance = proposal->Draw(chain.tracks(), random, move);
    if (log_chance == -kInfinity) continue;
    Paths added;
    for (const PathView path : move.added) added.emplace_back(path.begin(), path.end());
    Tally& tally = tallies[{{move.removed.begin(), move.removed.end()}, added}];
    if (tally.draws++ > 0) continue;
    move.added.assign(added.begin(), added.end());
    tally.chance = std::exp(proposal->Replay(chain.tracks(), move));
  }
  std::set<std::pair<std::size_t, std::size_t>> shapes;
  for (const auto& [move, tally] : tallies) {
    const double expected = tally.chance * kDraws;
    EXPECT_NEAR(tally.draws, expected, 3 + 4.5 * std::sqrt(expected));
    shapes.emplace(move.first.size(), move.second.size());
  }
  EXPECT_EQ(shapes.size(), GetParam() == Search::kHisp ? 10 : 6);
}

TEST_P(Proposals, ReplayWithTheChanceOfTheirDrawInClutter) {
  const Simulation scene = *Simulate({.scene = Scene::kClutter, .scans = 20});
  Rig rig(scene.window, scene.model);
  Chain chain = rig.StartChain();
  const auto proposal = rig.ProposalOf(GetParam());
  Random random(2);
  int replayed = 0;
  for (int step = 0; step < 10'000; ++step) {
    chain.Advance(*proposal, 1);
    Move move;
    const double log_chance = proposal->Draw(chain.tracks(), random, move);
    if (log_chance == -kInfinity) continue;
    Paths added;
    for (const PathView path : move.added) added.emplace_back(path.begin(), path.end());
    move.added.assign(added.begin(), added.end());
    ASSERT_LE(log_chance, 0);
    ASSERT_NEAR(proposal->Replay(chain.tracks(), move), log_chance, 1e-9);
    ++replayed;
  }
  EXPECT_GT(replayed, 3000);
}

TEST_P(Proposals, KeepScoresEqualToThoseFromScratch) {
  const Simulation scene = *Simulate({.scene = Scene::kSparse, .scans = 25});
  Rig rig(scene.window, scene.model);
  Chain chain = rig.StartChain();
  const auto proposal = rig.ProposalOf(GetParam());
  int accepted = 0;
  double highest = 0;
  for (int step = 0; step < 20'000; ++step) {
    if (!chain.Advance(*proposal, 1)) continue;
    ++accepted;
    double current = 0;
    for (const TrackId id : chain.tracks().linked()) {
      current += PathGain(rig.problem, chain.tracks()[id].path);
    }
    ASSERT_NEAR(chain.log_gain(), current, 1e-8);
    highest = std::max(highest, current);
    double best = 0;
    for (const Path& path : chain.tracks().Best()) best += PathGain(rig.problem, path);
    ASSERT_NEAR(best, highest, 1e-8);
    ASSERT_NEAR(chain.best_log_gain(), highest, 1e-8);
  }
  EXPECT_GT(accepted, 500);
  EXPECT_LT(chain.log_gain(), highest);
}

INSTANTIATE_TEST_SUITE_P(ExactChains, Proposals, testing::Values(Search::kHisp, Search::kMcmcDa),
                         [](const auto& info) { return NameOf(info.param); });

}  // namespace
}  // namespace hindsight::internal::exact

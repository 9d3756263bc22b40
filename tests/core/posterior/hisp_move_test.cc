#include "core/posterior/hisp_move.h"

#include <gtest/gtest.h>

#include <numeric>

#include "core/base/statistics.h"
#include "core/filter/objective.h"
#include "core/filter/path_gain.h"
#include "core/posterior/reversible_moves.h"
#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

// The worst error in the chance of a link, from a chain of these moves. They leave the first
// detection of a track where it is, so a few plain moves go with them.
double ErrorOfHispChain(std::uint64_t seed, bool with_hastings_ratio) {
  constexpr int kSteps = 600'000;
  const Bound bound(TinyWindow(seed), TinyWindowsModel());
  const Objective<PlanarFilter> objective(bound.problem);
  std::vector<Index> all(bound.observations.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<double> alone(all.size());
  for (const Index d : all) alone[d] = LogAdd(0, GainAlone(bound.problem, d));
  Association<Objective<PlanarFilter>> association(objective, nullptr, alone);
  const std::vector<int>& scan_of = bound.observations.scan_of;
  Edit edit(scan_of, association.links());
  HispMove move(objective, association, scan_of, all, 1);
  Random random(seed);
  LinkChances errors = EnumerateLinkChances(bound.problem);
  for (int step = 0; step < kSteps; ++step) {
    const auto a = static_cast<Index>(random.Below(all.size()));
    const auto b = static_cast<Index>(random.Below(all.size()));
    edit.Clear();
    const double log_ratio =
        move.Propose(a, a < b ? b : kNone, 1 + static_cast<int>(random.Below(3)), random, edit);
    if (log_ratio > -kInfinity)
      association.TryCommit(edit,
                            std::log(random.Uniform()) - (with_hastings_ratio ? log_ratio : 0));
    if (step % 4 == 0 && a < b) {
      const bool one_scan = scan_of[a] == scan_of[b];
      edit.Clear();
      ApplyMove({one_scan ? ReversibleMove::kSwapPlaces : ReversibleMove::kLink, a, b}, scan_of, {},
                edit);
      edit.Normalise();
      association.TryCommit(edit, std::log(random.Uniform()));
    }
    for (const Index d : all) {
      if (const Index next = association.links()[d].next; next != kNone)
        errors[{d, next}] -= 1.0 / kSteps;
    }
  }
  double worst = 0;
  for (const auto& [link, error] : errors) worst = std::max(worst, std::abs(error));
  return worst;
}

TEST(HispMoveTest, MatchesEnumerationOnlyWithItsHastingsRatio) {
  double without = 0;
  for (int seed = 1; seed <= 4; ++seed) {
    EXPECT_LT(ErrorOfHispChain(seed, true), 0.04) << "seed " << seed;
    without += ErrorOfHispChain(seed, false) / 4;
  }
  EXPECT_GT(without, 0.1);
}

}  // namespace
}  // namespace hindsight::internal

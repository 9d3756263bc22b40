// Builds an association a whole track at a time, the best first.
#pragma once

#include "core/search/automatic/chain.h"

namespace hindsight::internal {

// A pass through time commits to a track while it is young, when a ghost of two stations' bearings
// looks as good as an object. Grown to their full length, objects gain far more than ghosts, and
// each that is taken leaves fewer bearings to make ghosts of.
template <Filter F>
Paths GrowBestFirst(const Objective<F>& objective, const DetectionIndex& index, const Paths& kept,
                    std::uint64_t seed, RunControl& run) {
  constexpr int kMostRounds = 12;
  constexpr int kDetectionsPerSeed = 30;
  constexpr double kShareOfBest = 0.9;  // Taken in one round, where they do not clash.
  Chain<F> chain(objective, index, MoveMix{.theft = 0}, seed, run);
  chain.Adopt(kept);
  chain.MeasurePace();
  const Links& links = chain.association.links();
  Random random(seed);
  for (int round = 0; round < kMostRounds && !run.Interrupted(); ++round) {
    std::vector<Index> seeds;
    for (Index d = 0; d < std::ssize(links); ++d) {
      if (links[d].alone() && random.Below(kDetectionsPerSeed) == 0) seeds.push_back(d);
    }
    std::vector<std::pair<double, std::vector<LinkChange>>> grown(seeds.size());
    run.ForEach(static_cast<int>(seeds.size()), 1, [&](int i, int member) {
      if (run.Interrupted()) return;
      Workbench<F>& bench = chain.BenchOf(member);
      bench.random = Random(seed + round, seeds[i]);
      bench.edit.Clear();
      ProposeBirth(bench, seeds[i], Direction::kForward);
      bench.edit.Normalise();
      const double gain = chain.association.Estimate(bench.edit, 0);
      if (gain > 0) grown[i] = {gain, {bench.edit.changes().begin(), bench.edit.changes().end()}};
    });
    std::ranges::stable_sort(grown, std::greater(), [](const auto& each) { return each.first; });
    if (grown.empty() || grown.front().first == 0) break;
    for (const auto& [gain, changes] : grown) {
      if (gain > kShareOfBest * grown.front().first) chain.Apply(changes, 0);
    }
    chain.MeasurePace();
  }
  return LinkedPaths(links);
}

}  // namespace hindsight::internal

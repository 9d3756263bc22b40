#include <cstdio>

#include "core/filter/path_gain.h"
#include "core/search/automatic/search.h"
#include "core/sensors/implied_values.h"
#include "tests/benchmarks/core/benchmarks.h"

namespace hindsight::benchmarks {
namespace {

using internal::SearchPlan;

std::vector<std::pair<const char*, SearchPlan>> ListPlans() {
  return {{"nothing", {}},
          {"sweeps and annealing", {.most_sweeps = 0, .most_cycles = 0}},
          {"sweeps", {.most_sweeps = 0}},
          {"annealing", {.most_cycles = 0}},
          {"heat", {.hottest = 0}},
          {"births", {.moves = {.birth = 0}}},
          {"insertions", {.moves = {.birth = 1}}},
          {"regrowth", {.moves = {.regrowth = 0, .regrowth_at_an_end = 0}}},
          {"backward regrowth", {.moves = {.backward = 0}}},
          {"joint regrowth", {.moves = {.another_track = 0}}},
          {"theft in regrowth", {.moves = {.theft = 0}}},
          {"tail swaps and merges", {.moves = {.tail_swap = 0}}},
          {"segment swaps", {.moves = {.segment_swap = 0}}},
          {"splits and removals", {.moves = {.cut = 0}}}};
}

double GainWith(const SearchPlan& plan, const Simulation& scene) {
  const internal::Observations observations =
      internal::Observe(scene.window, [] { return false; }).value();
  const internal::Problem problem(observations, WithImpliedValues(scene.model, observations));
  internal::RunControl run({.threads = 1}, nullptr);
  double gain = 0;
  for (const internal::Path& path :
       SearchAutomatically(problem, internal::DetectionIndex(problem), {}, 1, plan, run).paths) {
    gain += PathGain(problem, path);
  }
  return gain;
}

}  // namespace

// The mean log gain that each plan falls short of the best of them all, and its time.
void Ablation() {
  constexpr int kSeeds = 30;
  const auto plans = ListPlans();
  std::vector<std::array<double, kScenes.size()>> shortfall(plans.size());
  std::vector<std::array<double, kScenes.size()>> seconds(plans.size());
  for (std::size_t s = 0; s < kScenes.size(); ++s) {
    for (int seed = 1; seed <= kSeeds; ++seed) {
      const Simulation scene = Simulated(kScenes[s].first, seed);
      std::vector<double> gains;
      for (std::size_t p = 0; p < plans.size(); ++p) {
        seconds[p][s] -= CpuSeconds();
        gains.push_back(GainWith(plans[p].second, scene));
        seconds[p][s] += CpuSeconds();
      }
      for (std::size_t p = 0; p < plans.size(); ++p)
        shortfall[p][s] += std::ranges::max(gains) - gains[p];
    }
  }
  std::puts("| Left out | simple | clutter | sparse | crossing |\n| --- | --- | --- | --- | --- |");
  for (std::size_t p = 0; p < plans.size(); ++p) {
    std::printf("| %s |", plans[p].first);
    for (std::size_t s = 0; s < kScenes.size(); ++s)
      std::printf(" %.2f (%.0f ms) |", shortfall[p][s] / kSeeds, 1000 * seconds[p][s] / kSeeds);
    std::puts("");
  }
}

}  // namespace hindsight::benchmarks

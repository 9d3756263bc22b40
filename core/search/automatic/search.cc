#include "core/search/automatic/search.h"

#include "core/filter/path_gain.h"
#include "core/search/assignment_pass.h"
#include "core/search/automatic/annealer.h"
#include "core/search/automatic/best_first.h"
#include "core/search/automatic/better_parts.h"
#include "core/search/ghosts.h"

namespace hindsight::internal {
namespace {

bool MayHaveGhosts(const Problem& problem) {
  const Observations& observations = problem.observations;
  Index bearings = 0;
  for (const ScanInfo& scan : observations.scans)
    bearings += observations.sensors[scan.sensor].bearing() ? scan.end - scan.begin : 0;
  return observations.sensors.size() > 1 && 2 * bearings > observations.size() &&
         problem.model.likelihood == Likelihood::kKalman;
}

// A ghost is missed by some station, or swerves, and so gains less in a scan than an object.
Paths SounderHalf(const Problem& problem, const Paths& paths) {
  constexpr double kScansToProveItself = 30;
  const std::vector<int>& scan_of = problem.observations.scan_of;
  std::vector<std::pair<double, const Path*>> ranked;
  for (const Path& path : paths) {
    const double scans = scan_of[path.back()] - scan_of[path.front()] + kScansToProveItself;
    ranked.emplace_back(PathGain(problem, path) / scans, &path);
  }
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& each) { return each.first; });
  Paths half;
  for (std::size_t i = 0; i < (ranked.size() - 1) / 2; ++i) half.push_back(*ranked[i].second);
  return half;
}

// Grows the tracks afresh, all of them and the worse half by turns, until that stops paying.
Paths RegrowGhosts(const Problem& problem, const DetectionIndex& index, Paths best,
                   std::uint64_t seed, bool thorough, RunControl& run) {
  // Less is the luck of annealing.
  const double least_gain = std::max(20.0, 0.01 * problem.observations.size());
  const int most_rounds = thorough ? 8 : 2;
  const int patience = thorough ? 3 : 2;
  const SearchPlan rough = SearchPlan::Rough();
  const auto polished = [&](Paths paths) {
    UntangleGhosts(problem, run, paths);
    paths = WithObjective(problem, [&](const auto& objective) {
      return Annealer(objective, index, rough, seed, run).Run(paths).paths;
    });
    // Combining keeps only links, and gains must compare with its.
    std::erase_if(paths, [](const Path& path) { return path.size() < 2; });
    return paths;
  };
  best = polished(std::move(best));
  double best_gain = TotalGain(problem, best, run);
  for (int round = 0, idle = 0; round < most_rounds && idle < patience && !run.Interrupted();
       ++round) {
    const Paths kept = round % 2 == 0 || best.empty() ? Paths() : SounderHalf(problem, best);
    Paths grown = polished(WithObjective(problem, [&](const auto& objective) {
      return GrowBestFirst(objective, index, kept, Random::Mix(seed + round), run);
    }));
    if (TotalGain(problem, grown, run) > best_gain) std::swap(best, grown);
    if (run.Interrupted()) break;
    best = WithObjective(problem, [&](const auto& objective) {
      return TakeBetterParts(objective, index, best, grown, run);
    });
    const double before = std::exchange(best_gain, TotalGain(problem, best, run));
    idle = best_gain > before + least_gain ? 0 : idle + 1;
  }
  return best;
}

}  // namespace

SearchOutcome SearchAutomatically(const Problem& problem, const DetectionIndex& index,
                                  const Paths& start, std::uint64_t seed, const SearchPlan& plan,
                                  RunControl& run) {
  Paths first = AssignForwards(problem, index, start, run);
  first.insert(first.begin(), start.begin(), start.end());
  if (run.Interrupted() && !problem.model.max_births_per_scan) {
    std::sort(first.begin(), first.end());
    return {first, StopReason::kConverged};
  }
  const auto anneal = [&](const Paths& paths) {
    return WithObjective(problem, [&](const auto& objective) {
      return Annealer(objective, index, plan, seed, run).Run(paths);
    });
  };
  constexpr int kMostUntanglings = 3;
  if (MayHaveGhosts(problem))
    first = RegrowGhosts(problem, index, std::move(first), seed, plan.thorough, run);
  UntangleGhosts(problem, run, first);
  SearchOutcome outcome = anneal(first);
  for (int round = 0;
       round < kMostUntanglings && plan.thorough && UntangleGhosts(problem, run, outcome.paths);
       ++round)
    outcome = anneal(outcome.paths);
  return outcome;
}

}  // namespace hindsight::internal

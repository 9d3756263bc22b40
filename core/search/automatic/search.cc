#include "core/search/automatic/search.h"

#include "core/search/assignment_pass.h"
#include "core/search/automatic/annealer.h"
#include "core/search/ghosts.h"

namespace hindsight::internal {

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
  UntangleGhosts(problem, run, first);
  SearchOutcome outcome = anneal(first);
  for (int round = 0;
       round < kMostUntanglings && plan.thorough && UntangleGhosts(problem, run, outcome.paths);
       ++round)
    outcome = anneal(outcome.paths);
  return outcome;
}

}  // namespace hindsight::internal

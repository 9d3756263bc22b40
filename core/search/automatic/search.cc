#include "core/search/automatic/search.h"

#include "core/search/automatic/annealer.h"

namespace hindsight::internal {

SearchOutcome SearchAutomatically(const Problem& problem, const DetectionIndex& index,
                                  const Paths& start, std::uint64_t seed, const SearchPlan& plan,
                                  RunControl& run) {
  return WithObjective(problem, [&](const auto& objective) {
    return Annealer(objective, index, plan, seed, run).Run(start);
  });
}

}  // namespace hindsight::internal

#include "core/posterior/rivals.h"

#include "core/posterior/rival_search.h"

namespace hindsight::internal {

std::optional<Rivals> FindRivals(const Problem& problem, const DetectionIndex& index,
                                 const Paths& paths, std::uint64_t seed, RunControl& run,
                                 AssessedSpan span) {
  if (run.Interrupted()) return std::nullopt;
  return WithObjective(problem, [&](const auto& objective) {
    return RivalSearch(objective, index, paths, seed, run).Run(span);
  });
}

}  // namespace hindsight::internal

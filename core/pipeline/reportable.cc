#include "core/pipeline/reportable.h"

#include "core/attributes/scores.h"
#include "core/search/divisions.h"

namespace hindsight::internal {

Paths Reportable(const Problem& problem, Paths paths) {
  const std::vector<double> dividing = ChancesOfDividing(problem, paths);
  std::erase_if(paths, [&](const Path& path) {
    return LogOddsOfReal(problem.observations, problem.sensors, path) < 0;
  });
  if (dividing.empty()) return paths;
  return CutAfter([&](Index d) { return dividing[d] > 0.5; }, [](Index) { return true; }, paths);
}

Paths CutAfter(absl::FunctionRef<bool(Index)> cuts, absl::FunctionRef<bool(Index)> stands_alone,
               const Paths& paths) {
  Paths pieces;
  for (const Path& path : paths) {
    auto begin = path.begin();
    for (auto last = path.begin(); last != path.end(); ++last) {
      if (last + 1 != path.end() && !cuts(*last)) continue;
      if (last != begin || path.size() == 1 || stands_alone(*last))
        pieces.emplace_back(begin, last + 1);
      begin = last + 1;
    }
  }
  std::sort(pieces.begin(), pieces.end());
  return pieces;
}

}  // namespace hindsight::internal

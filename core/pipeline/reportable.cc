#include "core/pipeline/reportable.h"

#include "core/attributes/scores.h"
#include "core/search/divisions.h"

namespace hindsight::internal {

Paths Reportable(const Problem& problem, Paths paths) {
  const std::vector<double> dividing = ChancesOfDividing(problem, paths);
  std::erase_if(paths, [&](const Path& path) {
    return LogOddsOfReal(problem.observations, problem.sensors, path) < 0;
  });
  return CutAtDivisions(dividing, std::move(paths));
}

}  // namespace hindsight::internal

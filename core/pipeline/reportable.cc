#include "core/pipeline/reportable.h"

#include "core/attributes/scores.h"

namespace hindsight::internal {

Paths Reportable(const Problem& problem, Paths paths) {
  const Observations& observations = problem.observations;
  std::erase_if(paths, [&](const Path& path) {
    return LogOddsOfReal(observations, problem.sensors, path) < 0;
  });
  return paths;
}

}  // namespace hindsight::internal

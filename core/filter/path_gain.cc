#include "core/filter/path_gain.h"

#include "core/filter/objective.h"

namespace hindsight::internal {

double PathGain(const Problem& problem, std::span<const Index> path) {
  return WithObjective(problem, [&](const auto& objective) { return objective.Gain(path); });
}

}  // namespace hindsight::internal

#include "core/filter/path_gain.h"

#include "core/filter/objective.h"
#include "core/filter/particle_filter.h"

namespace hindsight::internal {

double PathGain(const Problem& problem, std::span<const Index> path) {
  const double gain =
      WithObjective(problem, [&](const auto& objective) { return objective.Gain(path); });
  if (problem.model.likelihood != Likelihood::kParticle || !std::isfinite(gain)) return gain;
  return gain + *ParticleCorrection(problem, path);
}

}  // namespace hindsight::internal

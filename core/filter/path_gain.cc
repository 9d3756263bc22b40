#include "core/filter/path_gain.h"

#include <numeric>

#include "core/filter/birth_cap.h"
#include "core/filter/objective.h"
#include "core/filter/particle_filter.h"

namespace hindsight::internal {

double PathGain(const Problem& problem, std::span<const Index> path,
                absl::FunctionRef<bool()> interrupted) {
  const double gain =
      WithObjective(problem, [&](const auto& objective) { return objective.Gain(path); });
  if (problem.model.likelihood != Likelihood::kParticle || !std::isfinite(gain)) return gain;
  return gain + ParticleCorrection(problem, path, interrupted).value_or(0);
}

double GainAlone(const Problem& problem, Index detection) {
  const Point& place = problem.observations.position[detection];
  return problem.credibilities.first[detection] +
         problem.detection.AfterDetection({place[0], place[1], 0, 0}, detection);
}

std::vector<double> ListLoneGains(const Problem& problem, RunControl& run) {
  std::vector<double> gains(problem.observations.size());
  // Under a cap on births, such tracks are added last of all.
  if (problem.model.max_births_per_scan) return gains;
  const Observations& observations = problem.observations;
  ForEachPart(&run, observations.scan_count(), observations.size(), [&](int scan, int) {
    for (Index d = observations.scans[scan].begin; d < observations.scans[scan].end; ++d) {
      if (problem.credibilities.first[d] > 0) gains[d] = std::max(0.0, GainAlone(problem, d));
    }
  });
  return gains;
}

double TotalGain(const Problem& problem, const Paths& paths, RunControl& run) {
  std::vector<double> gains(paths.size());
  ForEachPart(&run, static_cast<int>(paths.size()), problem.observations.size(),
              [&](int p, int) { gains[p] = PathGain(problem, paths[p]); });
  return std::accumulate(gains.begin(), gains.end(),
                         BirthCapCost(problem, CountFirstSeen(problem.observations, paths)));
}

}  // namespace hindsight::internal

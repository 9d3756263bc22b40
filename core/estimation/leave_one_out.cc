#include "core/estimation/leave_one_out.h"

#include <algorithm>

#include "core/sensors/arrivals.h"
#include "core/sensors/density_map.h"

namespace hindsight::internal {
namespace {

// A count includes half an event for the prior, and one that is no more than that must stay above 0.
double ShareLeft(double events) { return std::max(1 - 1 / events, 1.0 / 3); }

double ExpectedDeaths(const Estimate& estimate) {
  const Observations& observations = estimate.observations();
  const Model& model = estimate.model;
  double lived = 0;
  for (const Path& path : estimate.paths) {
    const Index middle = path[path.size() / 2];
    const double scale = model.death_map.empty() || observations.IsBearing(middle)
                             ? 1
                             : DensityScaleAt(model.death_map, observations.FrameValues(middle));
    const double time = observations.TimeOf(path.back()) - observations.TimeOf(path.front());
    lived += scale * (model.life_interval ? time / *model.life_interval
                                          : static_cast<double>(path.size()));
  }
  return lived * *model.death_credibility;
}

}  // namespace

void LeaveOneOut(const Model& given, Estimate& estimate) {
  if (estimate.paths.empty()) return;
  Model& model = estimate.model;
  const double area = estimate.slice->extent.area;
  const double births = *model.birth_density * area * BirthExposure(estimate.observations(), model);
  if (!given.birth_density) *model.birth_density *= ShareLeft(births);
  if (model.initial_density && !given.initial_density)
    *model.initial_density *= ShareLeft(*model.initial_density * area);
  if (!given.death_credibility) *model.death_credibility *= ShareLeft(ExpectedDeaths(estimate));
}

}  // namespace hindsight::internal

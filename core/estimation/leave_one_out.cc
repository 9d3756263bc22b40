#include "core/estimation/leave_one_out.h"

#include <algorithm>

#include "core/search/tuning.h"
#include "core/sensors/arrivals.h"
#include "core/sensors/density_map.h"

namespace hindsight::internal {
namespace {

// A count includes half an event for the prior, so one real event leaves a third. So does none.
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
    lived += scale *
             (model.life_interval ? time / *model.life_interval : static_cast<double>(path.size()));
  }
  return lived * *model.death_credibility;
}

// An object that appears within a few detections of the end has no track yet, and was not counted.
// It waits for its first detection too.
double ShareOfBirthsCounted(const Estimate& estimate) {
  constexpr double kLeastShare = 2.0 / 3;
  const Observations& observations = estimate.observations();
  double time = 0;
  double links = 0;
  for (const Path& path : estimate.paths) {
    time += observations.TimeOf(path.back()) - observations.TimeOf(path.front());
    links += static_cast<double>(path.size() - 1);
  }
  if (time == 0) return 1;
  const double time_to_confirm = tuning::kConfirmingLength * time / links;
  return std::max(1 - time_to_confirm / observations.timeline.duration(), kLeastShare);
}

}  // namespace

void LeaveOneOut(const Model& given, Estimate& estimate) {
  if (estimate.paths.empty()) return;
  Model& model = estimate.model;
  const double area = estimate.slice->extent.area;
  const double births = *model.birth_density * area * BirthExposure(estimate.observations(), model);
  // Births decide the weakest tracks, and a log gain calls for the geometric mean of an uncertain
  // rate. That is another half event lower.
  if (!given.birth_density)
    *model.birth_density *= ShareLeft(births / 1.5) / ShareOfBirthsCounted(estimate);
  if (model.initial_density && !given.initial_density)
    *model.initial_density *= ShareLeft(*model.initial_density * area);
  if (!given.death_credibility) *model.death_credibility *= ShareLeft(ExpectedDeaths(estimate));
}

}  // namespace hindsight::internal

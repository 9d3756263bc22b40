#include "core/estimation/view.h"

#include "core/attributes/scores.h"
#include "core/estimation/unshifted_tracks.h"
#include "core/filter/path_gain.h"
#include "core/search/assignment_pass.h"
#include "core/sensors/common_motion.h"
#include "core/sensors/grouping.h"
#include "core/sensors/implied_values.h"
#include "core/sensors/jolts.h"
#include "core/sensors/offsets.h"
#include "core/sensors/overlap.h"

namespace hindsight::internal {

bool HasCommonMotion(const Observations& observations, const Model& model) {
  return model.motion.common_motion.value_or(false) && CanHaveCommonMotion(observations, model);
}

bool HasCommonRotation(const Observations& observations, const Model& model) {
  return model.motion.common_rotation.value_or(false) && HasCommonMotion(observations, model) &&
         CanHaveCommonRotation(observations);
}

bool CanHaveCommonMotion(const Observations& observations, const Model& model) {
  return observations.sensors.size() == 1 && observations.frame != Frame::kGeodetic &&
         observations.sensors[0].measurement == Measurement::kPosition &&
         model.reporting == Reporting::kScans && model.motion.kind != Motion::kCustom;
}

bool CanHaveCommonRotation(const Observations& observations) {
  const SensorInfo& sensor = observations.sensors[0];
  return observations.frame == Frame::kCartesian && !sensor.has_velocity &&
         !sensor.has_range_rate && !sensor.has_covariance;
}

SharedObservations Grouped(const SharedObservations& observations, const Model& model,
                           RunControl& run) {
  const std::vector<SensorModel> sensors = ModelsOfSensors(model, *observations);
  if (std::ranges::none_of(sensors,
                           [](const SensorModel& each) { return each.cluster_radius.has_value(); }))
    return observations;
  auto grouped = std::make_shared<Observations>(GroupReturns(
      *observations, sensors, [&] { return run.Interrupted(); }, &run));
  ReadScoresAtFaceValue(*grouped);
  MeasureOverlaps(*grouped);
  return grouped;
}

SharedObservations Corrected(const SharedObservations& grouped, const Model& model,
                             const Paths& paths, double& price, RunControl& run) {
  price = 0;
  const std::vector<SensorModel> sensors = ModelsOfSensors(model, *grouped);
  const bool shifts = HasCommonMotion(*grouped, model) && !paths.empty();
  const double drop =
      grouped->frame == Frame::kImage ? model.motion.box_anchor.value_or(0.5) - 0.5 : 0;
  if (!shifts && drop == 0 && std::ranges::none_of(sensors, [](const SensorModel& each) {
        return each.offset.has_value();
      }))
    return grouped;
  auto corrected = std::make_shared<Observations>(*grouped);
  RemoveOffsets(sensors, *corrected, run);
  corrected->anchor_drop = drop;
  for (Point& box : corrected->position) box[1] += drop * box[3];
  if (!shifts) return corrected;
  const Paths bridged = BridgeJolts(*corrected, paths);
  if (HasCommonRotation(*grouped, model)) price += RemoveTurns(bridged, *corrected, &run);
  price += RemoveShifts(bridged, *corrected, &run);
  return corrected;
}

SharedObservations ViewUnder(const SharedObservations& grouped, const Model& model,
                             RunControl& run) {
  double price = 0;
  SharedObservations view = Corrected(grouped, model, {}, price, run);
  if (!HasCommonMotion(*view, model) || run.Interrupted()) return view;
  Paths paths = TrackUnshifted(*view, model, run);
  view = Corrected(grouped, model, paths, price, run);
  if (run.Interrupted()) return view;
  // A pass that breaks the tracks would only measure the shifts worse.
  const Problem problem(*view, model, &run);
  const Paths better = AssignForwards(problem, DetectionIndex(problem, &run), {}, run);
  if (!(TotalGain(problem, better, run) > TotalGain(problem, paths, run))) return view;
  return Corrected(grouped, model, better, price, run);
}

}  // namespace hindsight::internal

#include "core/estimation/given_values.h"

#include "core/base/statistics.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

template <class Values, class... Fields>
void FillUnset(Values& values, const Values& from, Fields... fields) {
  const auto fill = [](auto& own, const auto& other) {
    if (own == std::remove_reference_t<decltype(own)>()) own = other;
  };
  (fill(values.*fields, from.*fields), ...);
}

void WarmMotion(const MotionModel& warm, MotionModel& motion) {
  using M = MotionModel;
  // What estimation would not have added to the given values is left out.
  if (!motion.acceleration) {
    FillUnset(motion, warm, &M::behaviours, &M::behaviour_time, &M::degrees_of_freedom,
              &M::diffusion, &M::vertical_diffusion, &M::abrupt_change_time,
              &M::abrupt_change_speed, &M::abrupt_change_size, &M::box_size, &M::common_motion,
              &M::velocity_time, &M::box_anchor, &M::height_scale, &M::common_rotation);
  }
  FillUnset(motion, warm, &M::acceleration, &M::speed, &M::vertical_acceleration,
            &M::vertical_speed, &M::initial_acceleration, &M::turn_rate_deg,
            &M::turn_rate_change_deg, &M::size_change);
}

void WarmSensor(const SensorModel& warm, SensorModel& sensor) {
  using S = SensorModel;
  if (!sensor.false_alarm_density) {
    FillUnset(sensor, warm, &S::clutter_map, &S::stale_share, &S::score_bins,
              &S::persistent_clutter_fit, &S::cluster_radius, &S::weak_track_share);
  }
  if (!sensor.noise)
    FillUnset(sensor, warm, &S::range_noise, &S::azimuth_noise_deg, &S::elevation_noise_deg);
  if (!sensor.miss_credibility) FillUnset(sensor, warm, &S::coverage);
  FillUnset(sensor, warm, &S::noise, &S::vertical_noise, &S::size_noise, &S::range_rate_noise,
            &S::velocity_noise, &S::miss_credibility, &S::false_alarm_density, &S::offset);
}

}  // namespace

Model WithDensities(Model model) {
  for (auto& [name, sensor] : model.sensors) sensor.false_alarm_credibility.reset();
  // Births at a fixed credibility cost the evidence nothing, so it would make objects of all
  // clutter.
  model.birth_credibility.reset();
  model.all_sensors.false_alarm_credibility.reset();
  return model;
}

Model WithCallersCredibilities(const Problem& fitted, const Model& given, Model model) {
  if (WithDensities(given) == given) return model;
  const Observations& observations = fitted.observations;
  std::vector<double> log_births;
  for (Index d = 0; d < observations.size(); ++d) {
    const auto& credibility = given.sensors.at(observations.sensors[observations.SensorOf(d)].name)
                                  .false_alarm_credibility;
    if (credibility) log_births.push_back(fitted.credibilities.first[d] + std::log(*credibility));
  }
  model.birth_density = given.birth_density;
  model.birth_map = given.birth_map;
  model.initial_density = given.initial_density;
  model.division = given.division;
  model.birth_credibility = given.birth_credibility.value_or(
      log_births.empty() ? 1e-4 : std::exp(std::clamp(Median(log_births), -600.0, 0.0)));
  model.all_sensors = given.all_sensors;
  for (const auto& [name, callers] : given.sensors) {
    if (!callers.false_alarm_credibility) continue;
    SensorModel& sensor = model.sensors.at(name);
    sensor.false_alarm_credibility = callers.false_alarm_credibility;
    sensor.false_alarm_density = callers.false_alarm_density;
    sensor.clutter_map = callers.clutter_map;
    sensor.stale_share = callers.stale_share;
    sensor.object_extent = callers.object_extent;
    sensor.score_bins = callers.score_bins;
    sensor.persistent_clutter_fit = callers.persistent_clutter_fit;
    sensor.cluster_radius = callers.cluster_radius;
    sensor.weak_track_share = callers.weak_track_share;
  }
  return model;
}

std::optional<Model> WarmModel(const Model& warm_start, const Model& given,
                               const Observations& observations) {
  const Model warm = WithDensities(WithImpliedValues(warm_start, observations));
  if (warm.motion.kind != given.motion.kind || given.likelihood != Likelihood::kKalman ||
      (given.reporting && warm.reporting && given.reporting != warm.reporting)) {
    return std::nullopt;
  }
  Model model = given;
  model.reporting = given.reporting.value_or(warm.reporting.value_or(Reporting::kScans));
  if (!given.motion.acceleration) model.motion.process_noise = warm.motion.process_noise;
  WarmMotion(warm.motion, model.motion);
  for (const SensorInfo& info : observations.sensors)
    WarmSensor(warm.sensors.at(info.name), model.sensors.at(info.name));
  using M = Model;
  if (ExitsAreFree(given)) FillUnset(model, warm, &M::death_map, &M::border);
  if (!model.death_credibility)
    FillUnset(model, warm, &M::death_credibility, &M::life_interval, &M::initial_density);
  if (!model.birth_density) FillUnset(model, warm, &M::birth_density, &M::birth_map, &M::division);
  const auto any_given = [&](auto field) {
    return std::ranges::any_of(given.sensors,
                               [&](const auto& each) { return (each.second.*field).has_value(); });
  };
  if (!any_given(&SensorModel::miss_credibility)) FillUnset(model, warm, &M::overlap_miss_scales);
  if (any_given(&SensorModel::coverage)) model.motion.box_anchor = given.motion.box_anchor;
  if (!model.silence_time)
    FillUnset(model, warm, &M::silence_time, &M::report_intervals, &M::rhythm_share);
  if (!model.identity_error) FillUnset(model, warm, &M::identity_reuse);
  FillUnset(model, warm, &M::occlusion_credibility, &M::occlusion_time, &M::class_error,
            &M::identity_error, &M::size_noise_share, &M::embedding_noise_share);
  return model;
}

bool ExitsAreFree(const Model& given) {
  return !given.death_credibility && given.death_map.empty() && !given.border;
}

Model WithGroupingOf(const Model& grouped, Model model) {
  for (auto& [name, sensor] : model.sensors)
    sensor.cluster_radius = grouped.sensors.at(name).cluster_radius;
  return model;
}

Model WithoutBirths(Model model, Index detections) {
  const double rarity = std::exp(-4.0) / Square(detections);
  for (std::optional<double>* density : {&model.birth_density, &model.initial_density}) {
    if (*density) **density *= rarity;
  }
  return model;
}

}  // namespace hindsight::internal

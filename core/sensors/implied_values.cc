#include "core/sensors/implied_values.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

template <class T, class Default>
void SetIfUnset(std::optional<T>& value, const Default& fallback) {
  if (!value) value = fallback;
}

// Scans follow a sensor's clock, so few of them come far sooner than usual. Reports on clocks of
// their own arrive much as a Poisson process does, in which a fifth do.
bool LooksAsynchronous(const Observations& observations) {
  std::vector<double> last_time(observations.sensors.size(), std::nan(""));
  std::vector<std::vector<double>> gaps(observations.sensors.size());
  int empty_scans = 0;
  for (const ScanInfo& scan : observations.scans) {
    if (!std::isnan(last_time[scan.sensor]))
      gaps[scan.sensor].push_back(scan.time - last_time[scan.sensor]);
    last_time[scan.sensor] = scan.time;
    empty_scans += scan.begin == scan.end ? 1 : 0;
  }
  if (empty_scans > 0 || observations.frame == Frame::kImage) return false;
  int irregular = 0;
  for (std::vector<double>& sensor_gaps : gaps) {
    if (sensor_gaps.empty()) continue;
    const double usual = Median(sensor_gaps);
    for (const double gap : sensor_gaps) irregular += gap < usual / 2 || gap > usual * 2 ? 1 : 0;
  }
  return irregular > 5 + observations.scan_count() / 5 &&
         observations.size() < 3 * observations.scan_count();
}

}  // namespace

SensorModel ModelOfSensor(const Model& model, const std::string& name) {
  const auto own = model.sensors.find(name);
  if (own == model.sensors.end()) return model.all_sensors;
  SensorModel sensor = own->second;
  const SensorModel& all = model.all_sensors;
  if (!sensor.false_alarm_density)
    SetIfUnset(sensor.false_alarm_credibility, all.false_alarm_credibility);
  for (const auto field :
       {&SensorModel::noise, &SensorModel::vertical_noise, &SensorModel::size_noise,
        &SensorModel::range_noise, &SensorModel::azimuth_noise_deg,
        &SensorModel::elevation_noise_deg, &SensorModel::range_rate_noise,
        &SensorModel::miss_credibility, &SensorModel::false_alarm_density,
        &SensorModel::stale_share, &SensorModel::object_extent, &SensorModel::velocity_noise,
        &SensorModel::persistent_clutter_fit, &SensorModel::cluster_radius,
        &SensorModel::weak_track_share}) {
    SetIfUnset(sensor.*field, all.*field);
  }
  SetIfUnset(sensor.coverage, all.coverage);
  SetIfUnset(sensor.offset, all.offset);
  if (sensor.score_bins.empty()) sensor.score_bins = all.score_bins;
  if (sensor.clutter_map.empty()) sensor.clutter_map = all.clutter_map;
  return sensor;
}

std::vector<SensorModel> ModelsOfSensors(const Model& model, const Observations& observations) {
  std::vector<SensorModel> sensors;
  sensors.reserve(observations.sensors.size());
  for (const SensorInfo& sensor : observations.sensors)
    sensors.push_back(ModelOfSensor(model, sensor.name));
  return sensors;
}

Model WithImpliedValues(const Model& given, const Observations& observations) {
  Model model = given;
  bool rates_given = false;
  for (const SensorInfo& info : observations.sensors) {
    SensorModel sensor = ModelOfSensor(given, info.name);
    if (observations.dimensions > 2) SetIfUnset(sensor.vertical_noise, sensor.noise);
    if (observations.frame == Frame::kImage) SetIfUnset(sensor.size_noise, sensor.noise);
    rates_given |=
        sensor.miss_credibility && (sensor.false_alarm_credibility || sensor.false_alarm_density);
    model.sensors[info.name] = std::move(sensor);
  }
  if (!model.reporting && model.silence_time) model.reporting = Reporting::kAsynchronous;
  MotionModel& motion = model.motion;
  if (!model.reporting && (rates_given || motion.kind == Motion::kCustom))
    model.reporting = Reporting::kScans;
  if (!model.reporting && LooksAsynchronous(observations))
    model.reporting = Reporting::kAsynchronous;
  SetIfUnset(motion.process_noise, motion.acceleration && !motion.velocity_time &&
                                           model.reporting != Reporting::kAsynchronous
                                       ? ProcessNoise::kPerStep
                                       : ProcessNoise::kContinuous);
  if (motion.common_rotation == true) SetIfUnset(motion.common_motion, true);
  if (observations.dimensions > 2) {
    SetIfUnset(motion.vertical_diffusion, motion.diffusion);
    SetIfUnset(motion.vertical_acceleration, motion.acceleration);
    SetIfUnset(motion.vertical_speed, motion.speed);
  }
  return model;
}

Model ForReport(Model model) {
  if (model.sensors.size() == 1 && model.sensors.begin()->first.empty()) {
    model.all_sensors = std::move(model.sensors.begin()->second);
    model.sensors.clear();
  }
  return model;
}

}  // namespace hindsight::internal

#include "core/estimation/unknowns.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/statistics.h"
#include "core/motion/dynamics.h"
#include "core/validation/checker.h"

namespace hindsight::internal {
namespace {

// The strength of noise that moves a position by about `drift` in one interval.
double StrengthFor(const MotionModel& motion, double drift, double interval) {
  const int order = OrderOf(motion.kind);
  return drift /
         std::pow(interval, motion.process_noise == ProcessNoise::kPerStep ? order : order - 0.5);
}

void ListMotionSizes(const Observations& observations, const MotionModel& given,
                     const Scales& scales, MotionModel& motion, std::vector<Size>& sizes) {
  const auto add = [&](const char* name, std::optional<double> MotionModel::*field, double guess,
                       double Behaviour::*scale = &Behaviour::acceleration_scale) {
    if (!(given.*field))
      sizes.push_back({absl::StrCat("motion.", name), &(motion.*field), ValidSize(guess), scale});
  };
  const bool walks = motion.kind == Motion::kRandomWalk;
  const double speed = scales.stride / scales.interval;
  const double drift = walks ? scales.stride : scales.noise / 2;
  const double strength = StrengthFor(
      motion, motion.kind == Motion::kConstantAcceleration ? drift / 3 : drift, scales.interval);
  if (!walks) add("speed", &MotionModel::speed, speed, &Behaviour::speed_scale);
  if (motion.kind == Motion::kCustom) return;
  add("acceleration", &MotionModel::acceleration, strength);
  if (observations.dimensions == 3) {
    add("vertical_acceleration", &MotionModel::vertical_acceleration, strength);
    if (!walks) add("vertical_speed", &MotionModel::vertical_speed, speed, &Behaviour::speed_scale);
  }
  if (observations.frame == Frame::kImage)
    add("size_change", &MotionModel::size_change, scales.noise / std::sqrt(scales.interval));
  if (motion.kind == Motion::kConstantAcceleration) {
    add("initial_acceleration", &MotionModel::initial_acceleration, drift / Square(scales.interval),
        nullptr);
  }
  if (motion.kind == Motion::kCoordinatedTurn) {
    add("turn_rate_deg", &MotionModel::turn_rate_deg, 5 / scales.interval, nullptr);
    add("turn_rate_change_deg", &MotionModel::turn_rate_change_deg,
        1 / std::pow(scales.interval, 1.5));
  }
}

double TypicalRange(const Observations& observations, int sensor) {
  std::vector<double> ranges;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / 2000) {
    if (observations.SensorOf(d) != sensor) continue;
    const Point& origin = observations.ScanOf(d).origin;
    ranges.push_back(std::hypot(observations.position[d][0] - origin[0],
                                observations.position[d][1] - origin[1]));
  }
  return ranges.empty() ? 0 : Median(ranges);
}

void ListSensorSizes(const Observations& observations, int number, const SensorModel& given,
                     const Scales& scales, Motion kind, SensorModel& sensor,
                     std::vector<Size>& sizes) {
  const SensorInfo& info = observations.sensors[number];
  const auto add = [&](const char* name, std::optional<double> SensorModel::*field, double guess) {
    if (!(given.*field))
      sizes.push_back({SensorField(info.name, name), &(sensor.*field), ValidSize(guess),
                       &Behaviour::noise_scale});
  };
  if (info.has_range_rate && kind != Motion::kRandomWalk) {
    add("range_rate_noise", &SensorModel::range_rate_noise, scales.stride / scales.interval / 3);
  }
  if (!info.needs_noise) return;
  const auto angle = [&] {
    return scales.noise / std::max(TypicalRange(observations, number), scales.noise) /
           kRadiansPerDegree;
  };
  if (info.polar) {
    if (given.noise) return;

    add("range_noise", &SensorModel::range_noise, scales.noise);
    add("azimuth_noise_deg", &SensorModel::azimuth_noise_deg, angle());
    if (info.has_third_value)
      add("elevation_noise_deg", &SensorModel::elevation_noise_deg, angle());
    return;
  }
  if (!given.range_noise || !given.azimuth_noise_deg)
    add("noise", &SensorModel::noise, scales.noise);
  // Positions that were measured from a known place get worse with distance from it.
  if (info.has_position && !given.noise && !given.range_noise)
    add("azimuth_noise_deg", &SensorModel::azimuth_noise_deg, angle() / 2);
  if (observations.frame == Frame::kImage) {
    add("size_noise", &SensorModel::size_noise, 2 * scales.noise);
  } else if (info.has_third_value) {
    add("vertical_noise", &SensorModel::vertical_noise, scales.noise);
  }
}

}  // namespace

double ValidSize(double size) { return std::clamp(size, kSmallestScale, kLargestScale); }

std::string SensorField(const std::string& sensor, const char* field) {
  if (sensor.empty()) return absl::StrCat("all_sensors.", field);
  return absl::StrCat("sensors[\"", absl::Utf8SafeCEscape(sensor), "\"].", field);
}

std::vector<Size> ListUnknownSizes(const Observations& observations, const Model& given,
                                   const Scales& scales, Model& model) {
  std::vector<Size> sizes;
  ListMotionSizes(observations, given.motion, scales, model.motion, sizes);
  for (int i = 0; i < std::ssize(observations.sensors) && model.motion.kind != Motion::kCustom;
       ++i) {
    const std::string& name = observations.sensors[i].name;
    ListSensorSizes(observations, i, given.sensors.at(name), scales, model.motion.kind,
                    model.sensors.at(name), sizes);
  }
  return sizes;
}

bool IsComplete(const Observations& observations, const Model& given) {
  Model scratch = given;
  if (!given.reporting || !given.death_credibility ||
      !ListUnknownSizes(observations, given, {}, scratch).empty())
    return false;
  const bool asynchronous = given.reporting == Reporting::kAsynchronous;
  if (asynchronous && !given.silence_time) return false;
  if (given.motion.behaviours.size() > 1 && !given.motion.behaviour_time) return false;
  return std::ranges::all_of(observations.sensors, [&](const SensorInfo& info) {
    const SensorModel& sensor = given.sensors.at(info.name);
    if (!asynchronous && !sensor.miss_credibility) return false;
    if (sensor.false_alarm_credibility) return given.birth_credibility.has_value();
    return sensor.false_alarm_density && (given.birth_credibility || given.birth_density);
  });
}

}  // namespace hindsight::internal

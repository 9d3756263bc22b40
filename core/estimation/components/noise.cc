// Each sensor's noise.
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// The angle in degrees that this length makes at the sensor's typical range.
double AngleOf(const Observations& observations, int sensor, double length) {
  constexpr Index kSamples = 200;
  double range = observations.sensors[sensor].typical_range;
  std::vector<double> ranges;
  for (Index d = 0; d < observations.size() && range == 0;
       d += 1 + observations.size() / kSamples) {
    if (observations.SensorOf(d) != sensor) continue;
    const Vector3 sight = observations.LineOfSight(d);
    ranges.push_back(std::sqrt(Square(sight[0]) + Square(sight[1])));
  }
  if (!ranges.empty()) range = Median(ranges);
  return length / std::max(range, 10 * length) / kRadiansPerDegree;
}

// Moored ships all report a speed of exactly 0, which is rounding and not precision.
double LeastVelocityNoise(const SensorInfo& sensor) {
  constexpr double kNoiseOfRounding = 0.4;  // Of the step.
  return sensor.reports_rest && sensor.least_speed < kInfinity
             ? kNoiseOfRounding * sensor.least_speed
             : 0;
}

class NoiseFit : public Component {
 public:
  void Declare(const Setting& setting, const Observations& observations, const Scales& scales,
               Model& model, Parameters& parameters) const override {
    for (int i = 0; i < std::ssize(observations.sensors) && model.motion.kind != Motion::kCustom;
         ++i)
      DeclareSensor(setting, observations, i, scales, model, parameters);
  }

  // Positions that were measured from a known place may get worse with distance from it.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    const Observations& observations = estimate.observations();
    Model other = estimate.model;
    for (int i = 0; i < std::ssize(observations.sensors); ++i) {
      const SensorInfo& info = observations.sensors[i];
      const SensorModel& given = setting.given.sensors.at(info.name);
      SensorModel& sensor = other.sensors.at(info.name);
      if (info.measurement == Measurement::kPosition && info.has_position && sensor.noise &&
          !given.noise && !given.range_noise && !sensor.azimuth_noise_deg) {
        sensor.azimuth_noise_deg = AngleOf(observations, i, *sensor.noise) / 2;
      }
    }
    if (other == estimate.model) return {};
    return {{other}};
  }

 private:
  static void DeclareSensor(const Setting& setting, const Observations& observations, int number,
                            const Scales& scales, Model& model, Parameters& parameters) {
    const SensorInfo& info = observations.sensors[number];
    const SensorModel& given = setting.given.sensors.at(info.name);
    SensorModel& sensor = model.sensors.at(info.name);
    // Each is in proportion to the noise of a position, and so is its floor.
    const auto add = [&](const char* name, std::optional<double> SensorModel::*field,
                         double median) {
      Parameter* parameter =
          parameters.Add(SensorField(info.name, name), given.*field, sensor.*field, median);
      if (parameter == nullptr) return;
      parameter->is_sensor_noise = true;
      parameter->least = std::max(median * setting.least_noise / scales.noise, kSmallestScale);
      // The log of a noise that is next to nothing is always in doubt, and to no effect.
      parameter->matters = *parameter->value > median / 10 && !model.motion.diffusion;
    };
    if (info.has_range_rate && model.motion.kind != Motion::kRandomWalk)
      add("range_rate_noise", &SensorModel::range_rate_noise, 2 * scales.noise / scales.interval);
    if (info.has_velocity && UsesReportedVelocity(model)) {
      add("velocity_noise", &SensorModel::velocity_noise, scales.noise / scales.interval);
      if (!given.velocity_noise)
        parameters.all.back().least =
            std::max(parameters.all.back().least, LeastVelocityNoise(info));
    }
    if (info.has_height && (info.needs_noise || info.polar()))
      add("vertical_noise", &SensorModel::vertical_noise, scales.noise);
    if (!info.needs_noise || (info.polar() && given.noise)) return;
    if (info.measurement != Measurement::kPosition || sensor.azimuth_noise_deg) {
      const double angle = AngleOf(observations, number, scales.noise);
      add("azimuth_noise_deg", &SensorModel::azimuth_noise_deg, angle);
      if (info.has_elevation) add("elevation_noise_deg", &SensorModel::elevation_noise_deg, angle);
    }
    if (info.polar()) add("range_noise", &SensorModel::range_noise, scales.noise);
    if (info.measurement != Measurement::kPosition) return;
    if (!given.range_noise || !given.azimuth_noise_deg)
      add("noise", &SensorModel::noise, scales.noise);
    if (observations.frame == Frame::kImage)
      add("size_noise", &SensorModel::size_noise, 2 * scales.noise);
  }
};

}  // namespace

bool NoiseIsFree(const Observations& observations, const Model& given) {
  return std::ranges::all_of(observations.sensors, [&](const SensorInfo& info) {
    const SensorModel& sensor = given.sensors.at(info.name);
    return (info.needs_noise || !info.has_detections) && !sensor.noise && !sensor.vertical_noise &&
           !sensor.size_noise && !sensor.range_noise && !sensor.azimuth_noise_deg &&
           !sensor.elevation_noise_deg && !sensor.range_rate_noise && !sensor.velocity_noise;
  });
}

const Component& NoiseComponent() {
  static const NoiseFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

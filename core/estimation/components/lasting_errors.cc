// Errors that last: each sensor sees its own side of a large object, and a detector draws much the
// same wrong box in frame after frame.
#include "core/estimation/components/components.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

// Of the directions of a sensor's successive innovations on a track, which no outlier can sway.
struct Correlation {
  double sum = 0;
  double count = 0;
};

std::vector<Correlation> CorrelateInnovations(const Problem& problem, const Path& path) {
  const Observations& observations = problem.observations;
  std::vector<Correlation> by_sensor(observations.sensors.size());
  WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    typename F::State state{};
    typename F::State predicted{};
    std::vector<std::optional<double>> last_direction(by_sensor.size());
    objective.Begin(path[0], state);
    for (std::size_t i = 1; i < path.size(); ++i) {
      objective.filter.Predict(state, observations.ScanOf(path[i - 1]).step,
                               observations.ScanOf(path[i]).step, predicted);
      objective.Extend(state, path[i - 1], path[i], state);
      const Kinematics expected = objective.filter.MotionOf(predicted);
      const Point& seen = observations.position[path[i]];
      const double direction = std::atan2(seen[1] - expected.y, seen[0] - expected.x);
      const int sensor = observations.SensorOf(path[i]);
      if (observations.IsBearing(path[i])) continue;
      if (const auto last = std::exchange(last_direction[sensor], direction)) {
        by_sensor[sensor].sum += std::cos(direction - *last);
        ++by_sensor[sensor].count;
      }
    }
  });
  return by_sensor;
}

// A fit takes such errors for precision, and then each sensor gets a track of its own. So a sensor
// whose successive errors are alike gets the noise that its mean error calls for.
void AllowForEachSensorsView(const Setting& setting, const Estimate& estimate, Model& model) {
  constexpr double kLeastSigmas = 4;
  constexpr double kMostCorrelation = 0.8;
  const std::vector<SensorInfo>& sensors = estimate.observations().sensors;
  std::vector<std::vector<Correlation>> by_path(estimate.paths.size());
  ForEachPart(
      &setting.run, static_cast<int>(by_path.size()), estimate.observations().size(),
      [&](int p, int) { by_path[p] = CorrelateInnovations(*estimate.problem, estimate.paths[p]); });
  std::vector<Correlation> by_sensor(sensors.size());
  for (const std::vector<Correlation>& own : by_path) {
    for (std::size_t i = 0; i < own.size(); ++i)
      by_sensor[i] = {by_sensor[i].sum + own[i].sum, by_sensor[i].count + own[i].count};
  }
  for (std::size_t i = 0; i < by_sensor.size(); ++i) {
    if (by_sensor[i].sum <= kLeastSigmas * std::sqrt(by_sensor[i].count / 2)) continue;
    const double correlation = std::min(by_sensor[i].sum / by_sensor[i].count, kMostCorrelation);
    const double factor = std::sqrt((1 + correlation) / (1 - correlation));
    for (const auto field :
         {&SensorModel::noise, &SensorModel::range_noise, &SensorModel::azimuth_noise_deg}) {
      std::optional<double>& size = model.sensors.at(sensors[i].name).*field;
      if (size && !(setting.given.sensors.at(sensors[i].name).*field)) *size *= factor;
    }
  }
}

// An object's height changes steadily, so its boxes' second differences are their errors'. Those
// are as large over one frame as over several, unless the errors last.
bool BoxErrorsLast(const Estimate& estimate) {
  constexpr std::size_t kStride = 4;
  constexpr double kLeastSigmas = 3;
  constexpr double kLeastRatio = 1.1;
  const std::vector<Point>& boxes = estimate.observations().position;
  double over_one = 0;
  double over_several = 0;
  double count = 0;
  for (const Path& path : estimate.paths) {
    for (std::size_t i = kStride; i + kStride < path.size(); ++i) {
      const double height = boxes[path[i]][3];
      if (!(height > 0)) continue;
      const auto swerve = [&](std::size_t stride) {
        return std::abs((boxes[path[i - stride]][3] + boxes[path[i + stride]][3]) / height - 2);
      };
      over_one += swerve(1);
      over_several += swerve(kStride);
      ++count;
    }
  }
  return count > 0 &&
         over_several > over_one * std::max(kLeastRatio, 1 + kLeastSigmas / std::sqrt(count));
}

// A fit from frame to frame takes a detector's lasting errors for diffusion. The filter then
// follows a box that slides from one person onto another, and forgets where each was going. The
// factors are calibrated on pedestrians and dancers.
void AllowForDetector(const Model& given, const std::string& sensor, Model& model) {
  constexpr double kOnNoise = 2.5;
  constexpr double kOnDiffusion = 0.7;
  const auto scale = [](std::optional<double>& size, double factor) {
    if (size > 0) size = std::clamp(*size * factor, kSmallestScale, kLargestScale);
  };
  for (const auto field :
       {&SensorModel::noise, &SensorModel::vertical_noise, &SensorModel::size_noise})
    scale(model.sensors.at(sensor).*field, kOnNoise);
  // With no velocity, the diffusion is the objects' own.
  if (model.motion.speed == 0) return;
  for (const auto field : {&MotionModel::diffusion, &MotionModel::vertical_diffusion}) {
    if (!(given.motion.*field)) scale(model.motion.*field, kOnDiffusion);
  }
}

class LastingErrorsFit : public Component {
 public:
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    const Observations& observations = estimate.observations();
    if (observations.sensors.size() > 1) {
      AllowForEachSensorsView(setting, estimate, model);
    } else if (observations.frame == Frame::kImage && NoiseIsFree(observations, setting.given) &&
               !observations.sensors[0].has_covariance && BoxErrorsLast(estimate)) {
      AllowForDetector(setting.given, observations.sensors[0].name, model);
    }
    return false;  // Another fit would undo it.
  }
};

}  // namespace

const Component& LastingErrorsComponent() {
  static const LastingErrorsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

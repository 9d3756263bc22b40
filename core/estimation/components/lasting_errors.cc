// Errors that offsets do not remove, and that last: each sensor sees its own side of a large
// object.
#include "core/estimation/components/components.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

// Of the directions of a sensor's successive innovations on a track, which no outlier can sway.
struct Correlation {
  double sum = 0;
  double count = 0;
};

std::vector<Correlation> CorrelateInnovations(const Problem& problem, const Paths& paths) {
  const Observations& observations = problem.observations;
  std::vector<Correlation> by_sensor(observations.sensors.size());
  WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    typename F::State state{};
    typename F::State predicted{};
    for (const Path& path : paths) {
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
    }
  });
  return by_sensor;
}

class LastingErrorsFit : public Component {
 public:
  // A fit takes such errors for precision, and then each sensor gets a track of its own. So a
  // sensor whose successive errors are alike gets the noise that its mean error calls for.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    constexpr double kLeastSigmas = 4;
    constexpr double kMostCorrelation = 0.8;
    const std::vector<SensorInfo>& sensors = estimate.observations().sensors;
    if (sensors.size() < 2) return false;
    const std::vector<Correlation> by_sensor =
        CorrelateInnovations(*estimate.problem, estimate.paths);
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
    return false;  // Another fit would undo it.
  }
};

}  // namespace

const Component& LastingErrorsComponent() {
  static const LastingErrorsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

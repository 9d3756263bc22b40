#include "core/estimation/disagreement.h"

#include "core/filter/objective.h"
#include "core/search/echoes.h"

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
        if (const auto last = std::exchange(last_direction[sensor], direction)) {
          by_sensor[sensor].sum += std::cos(direction - *last);
          ++by_sensor[sensor].count;
        }
      }
    }
  });
  return by_sensor;
}

}  // namespace

void AllowForLastingErrors(const Problem& problem, const Paths& paths, const Model& given,
                           Model& model) {
  constexpr double kLeastSigmas = 4;
  constexpr double kMostCorrelation = 0.8;
  const std::vector<Correlation> by_sensor = CorrelateInnovations(problem, paths);
  for (std::size_t i = 0; i < by_sensor.size(); ++i) {
    if (by_sensor[i].sum <= kLeastSigmas * std::sqrt(by_sensor[i].count / 2)) continue;
    // The variance of a mean of such errors exceeds that of independent ones by this factor
    // squared.
    const double correlation = std::min(by_sensor[i].sum / by_sensor[i].count, kMostCorrelation);
    const double factor = std::sqrt((1 + correlation) / (1 - correlation));
    const std::string& name = problem.observations.sensors[i].name;
    for (const auto field :
         {&SensorModel::noise, &SensorModel::range_noise, &SensorModel::azimuth_noise_deg}) {
      std::optional<double>& size = model.sensors.at(name).*field;
      if (size && !(given.sensors.at(name).*field)) *size *= factor;
    }
  }
}

void MeasureExtents(const Problem& problem, const Paths& paths, const Model& given, Model& model) {
  constexpr std::size_t kLeastDetections = 10;
  constexpr double kMargin = 1.5;
  if (problem.sensors.size() < 2) return;
  for (const Companion& companion : ListCompanions(problem, paths)) {
    // Two that lie still side by side may well be two. Two that travel so are hardly ever.
    if (companion.detections.size() < kLeastDetections || companion.travelled < companion.distance)
      continue;
    const std::string& name = problem.observations.sensors[companion.sensor].name;
    if (given.sensors.at(name).object_extent || given.sensors.at(name).false_alarm_density ||
        !companion.refuted)
      continue;
    std::optional<double>& extent = model.sensors.at(name).object_extent;
    extent = std::max(extent.value_or(0), kMargin * companion.distance);
    // Other sensors may see any part of so large an object.
    for (const SensorInfo& other : problem.observations.sensors) {
      std::optional<double>& noise = model.sensors.at(other.name).noise;
      if (other.name != name && noise && !given.sensors.at(other.name).noise)
        noise = std::max(*noise, companion.distance / 3);
    }
  }
}

}  // namespace hindsight::internal

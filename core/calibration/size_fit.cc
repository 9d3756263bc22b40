#include "core/calibration/size_fit.h"

#include "core/calibration/scoring_ascent.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

constexpr Index kMostSampled = 1500;

// A stale report measures nothing.
Paths WithoutStaleReports(const Observations& observations, const Model& model, Paths paths) {
  for (Path& path : paths) {
    const auto stale = [&](Index kept, Index d) {
      return observations.SamePlace(kept, d) &&
             model.sensors.at(observations.sensors[observations.SensorOf(d)].name).stale_share > 0;
    };
    path.erase(std::unique(path.begin(), path.end(), stale), path.end());
  }
  std::erase_if(paths, [](const Path& path) { return path.size() < 2; });
  return paths;
}

}  // namespace

SizeFitter::SizeFitter(const Observations& observations, const Paths& paths, const Model& given,
                       const Model& model, const Scales& scales, RunControl& run)
    : observations_(observations),
      given_(given),
      scales_(scales),
      run_(run),
      sample_(SamplePaths(observations, WithoutStaleReports(observations, model, paths),
                          kMostSampled)) {}

std::vector<double> SizeFitter::LogLikelihoods(const Model& model) const {
  Model plain = model;
  for (auto& [name, sensor] : plain.sensors) sensor.clutter_map.clear();
  const Problem problem(sample_.observations, std::move(plain));
  return WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    const Observations& observations = objective.observations;
    std::vector<double> terms;
    terms.reserve(observations.size());
    typename F::State state;
    for (const Path& path : sample_.paths) {
      objective.Begin(path[0], state);
      for (std::size_t i = 1; i < path.size(); ++i) {
        objective.filter.Predict(state, observations.ScanOf(path[i - 1]).step,
                                 observations.ScanOf(path[i]).step, state);
        terms.push_back(objective.filter.Update(state, path[i]) -
                        problem.noise[path[i]].log_volume);
      }
    }
    return terms;
  });
}

bool SizeFitter::NoiseIsFree() const {
  return std::ranges::all_of(observations_.sensors, [&](const SensorInfo& info) {
    const SensorModel& sensor = given_.sensors.at(info.name);
    const bool has_own_noise =
        !info.needs_noise && std::ranges::any_of(observations_.scans, [&](const ScanInfo& scan) {
          return &observations_.sensors[scan.sensor] == &info && scan.begin < scan.end;
        });
    return !has_own_noise && !sensor.noise && !sensor.vertical_noise && !sensor.size_noise &&
           !sensor.range_noise && !sensor.azimuth_noise_deg && !sensor.elevation_noise_deg &&
           !sensor.range_rate_noise;
  });
}

// The first behaviour is the yardstick, and stays as it is.
std::vector<double*> SizeFitter::ListBehaviourValues(MotionModel& motion) const {
  std::vector<double*> values;
  if (motion.behaviours.size() < 2) return values;
  if (!given_.motion.behaviour_time) values.push_back(&*motion.behaviour_time);
  for (std::size_t i = 1; i < motion.behaviours.size() && given_.motion.behaviours.empty(); ++i) {
    Behaviour& behaviour = motion.behaviours[i];
    values.insert(values.end(), {&behaviour.share, &behaviour.acceleration_scale});
    if (!given_.motion.speed) values.push_back(&behaviour.speed_scale);
    if (NoiseIsFree()) values.push_back(&behaviour.noise_scale);
  }
  return values;
}

SizeFit SizeFitter::Fit(Model& model, int most_steps) const {
  // Data with no noise at all would otherwise drive sizes to zero.
  constexpr double kLeastShareOfGuess = 1e-3;
  constexpr double kLeastFactor = 1e-4;
  constexpr double kUnsettled = 0.5;  // A standard error of the log.
  const std::vector<Size> sizes = ListUnknownSizes(observations_, given_, scales_, model);
  std::vector<double*> values;
  std::vector<double> lowest;
  for (const Size& size : sizes) {
    values.push_back(&**size.value);
    lowest.push_back(std::log(size.guess * kLeastShareOfGuess));
  }
  for (double* value : ListBehaviourValues(model.motion)) {
    values.push_back(value);
    lowest.push_back(
        std::log(value == &*model.motion.behaviour_time ? scales_.interval / 10 : kLeastFactor));
  }
  std::vector<double> logs;
  logs.reserve(values.size());
  for (const double* value : values) logs.push_back(std::log(*value));
  const auto set = [&](const std::vector<double>& trial) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      *values[i] = std::exp(std::min(trial[i], lowest[i] - 2 * std::log(kLeastFactor)));
    }
  };
  const auto terms = [&](const std::vector<double>& trial) {
    set(trial);
    return LogLikelihoods(model);
  };
  const AscentResult ascent =
      Ascend(terms, logs, lowest, most_steps, [&] { return run_.Interrupted(); });
  set(logs);
  SizeFit fit{ascent.log_likelihood};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (ascent.standard_errors[i] > kUnsettled) fit.unsettled.push_back(sizes[i].name);
  }
  return fit;
}

bool SizeFitter::MayAddBehaviour(const Model& given, const Model& model) {
  return !given.motion.acceleration && given.motion.behaviours.empty() &&
         model.motion.kind != Motion::kCustom && model.likelihood != Likelihood::kParticle &&
         model.motion.behaviours.size() < kMaxBehaviours;
}

bool SizeFitter::AddBehaviour(Model& model) const {
  // Schwarz's criterion asks half this for each new value; tracks chosen to fit need more.
  constexpr int kNewValues = 5;
  double best =
      Fit(model).log_likelihood + kNewValues * std::log(std::max(sample_.observations.size(), 20));
  const Model simpler = model;
  const bool noise_is_free = NoiseIsFree();
  bool added = false;
  // The new behaviour starts calmer than all the others, or wilder.
  for (const double factor : {0.2, 5.0}) {
    Model trial = simpler;
    std::vector<Behaviour>& behaviours = trial.motion.behaviours;
    if (behaviours.empty()) behaviours.emplace_back();
    const auto [calmest, wildest] = std::ranges::minmax(behaviours, {}, [](const Behaviour& each) {
      return each.acceleration_scale * each.noise_scale;
    });
    Behaviour fresh = factor < 1 ? calmest : wildest;
    fresh.share *= factor < 1 ? 1 : 0.2;
    fresh.acceleration_scale *= factor;
    if (noise_is_free) fresh.noise_scale *= std::sqrt(factor);
    behaviours.push_back(fresh);
    trial.motion.behaviour_time = trial.motion.behaviour_time.value_or(10 * scales_.interval);
    const double reached = Fit(trial, 6).log_likelihood;
    if (reached > best) std::tie(best, model, added) = std::tuple(reached, std::move(trial), true);
  }
  return added;
}

}  // namespace hindsight::internal

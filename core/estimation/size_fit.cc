#include "core/estimation/size_fit.h"

#include "core/estimation/scoring_ascent.h"
#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

constexpr Index kMostSampled = 1000;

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
                          kMostSampled)) {
  // Real errors persist from one detection to the next, which a filter takes for motion. So each
  // path is also judged with gaps, over which true motion shows and those errors do not.
  constexpr std::size_t kThinning = 4;
  for (const Path& path : Paths(sample_.paths)) {
    for (std::size_t phase = 0; phase < kThinning && path.size() >= 3 * kThinning; ++phase) {
      Path& thinned = sample_.paths.emplace_back();
      for (std::size_t i = phase; i < path.size(); i += kThinning) thinned.push_back(path[i]);
    }
  }
}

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

// One factor on the noise of several sensors would have a quiet one pull the others' down with it.
bool SizeFitter::NoiseMayVary() const { return observations_.sensors.size() == 1 && NoiseIsFree(); }

// The first behaviour is the yardstick, and stays as it is.
std::vector<double*> SizeFitter::ListBehaviourValues(MotionModel& motion) const {
  std::vector<double*> values;
  if (motion.behaviours.size() < 2) return values;
  if (!given_.motion.behaviour_time) values.push_back(&*motion.behaviour_time);
  for (std::size_t i = 1; i < motion.behaviours.size() && given_.motion.behaviours.empty(); ++i) {
    Behaviour& behaviour = motion.behaviours[i];
    values.insert(values.end(), {&behaviour.share, &behaviour.acceleration_scale});
    if (!given_.motion.speed && !given_.motion.vertical_speed)
      values.push_back(&behaviour.speed_scale);
    if (NoiseMayVary()) values.push_back(&behaviour.noise_scale);
  }
  return values;
}

// Changes how the model reads, not what it says.
void SizeFitter::MakeCommonestTheYardstick(Model& model) const {
  std::vector<Behaviour>& behaviours = model.motion.behaviours;
  if (behaviours.empty() || !given_.motion.behaviours.empty()) return;
  std::ranges::stable_sort(behaviours, std::greater(), &Behaviour::share);
  const Behaviour commonest = behaviours.front();
  double total_share = 0;
  for (const Behaviour& behaviour : behaviours) total_share += behaviour.share;
  for (Behaviour& behaviour : behaviours) {
    behaviour.share = std::max(behaviour.share / total_share, 1e-6);
    for (const auto scale :
         {&Behaviour::acceleration_scale, &Behaviour::speed_scale, &Behaviour::noise_scale}) {
      behaviour.*scale = std::clamp(behaviour.*scale / commonest.*scale, 1e-6, 1e6);
    }
  }
  for (const Size& size : ListUnknownSizes(observations_, given_, scales_, model)) {
    if (size.scale != nullptr) *size.value = ValidSize(**size.value * commonest.*size.scale);
  }
}

SizeFit SizeFitter::Fit(Model& model, int most_steps) const {
  // Data with no noise at all would otherwise drive sizes to zero.
  constexpr double kLeastShareOfGuess = 1e-3;
  // For noise the floor is higher, since filters lose precision as it falls, and rounding sets one.
  const double least_noise_share = std::max(1e-2, 0.4 * scales_.resolution / scales_.noise);
  constexpr double kLeastFactor = 1e-4;
  constexpr double kWidestRange = 22;  // Of a log.
  constexpr double kHeaviestTails = 3;
  constexpr double kLightestTails = 300;
  constexpr double kLongestBehaviour = 50;  // Intervals.
  constexpr double kUnsettled = 0.5;        // A standard error of the log.
  const std::vector<Size> sizes = ListUnknownSizes(observations_, given_, scales_, model);
  std::vector<double*> values;
  std::vector<double> lowest;
  const bool enriched = model.motion.degrees_of_freedom || !model.motion.behaviours.empty();
  for (const Size& size : sizes) {
    values.push_back(&**size.value);
    // Between sensors, an error lasts. Tails and behaviours would write it off as a run of outliers
    // and shrink the noise, until each sensor had its own track again.
    const bool is_noise = size.scale == &Behaviour::noise_scale;
    const bool holds = enriched && observations_.sensors.size() > 1 && is_noise;
    const double least = size.guess * (is_noise ? least_noise_share : kLeastShareOfGuess);
    if (is_noise) *size.value = std::max(**size.value, least);
    lowest.push_back(std::log(holds ? **size.value : least));
  }
  for (double* value : ListBehaviourValues(model.motion)) {
    values.push_back(value);
    lowest.push_back(
        std::log(value == &*model.motion.behaviour_time ? scales_.interval / 10 : kLeastFactor));
  }
  if (model.motion.degrees_of_freedom && !given_.motion.degrees_of_freedom) {
    values.push_back(&*model.motion.degrees_of_freedom);
    lowest.push_back(std::log(kHeaviestTails));
  }
  std::vector<double> logs;
  logs.reserve(values.size());
  for (const double* value : values) logs.push_back(std::log(*value));
  // A change of yardstick may have taken a value past its floor.
  for (std::size_t i = 0; i < logs.size(); ++i) lowest[i] = std::min(lowest[i], logs[i]);
  const auto set = [&](const std::vector<double>& trial) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      *values[i] = ValidSize(std::exp(std::min(trial[i], lowest[i] + kWidestRange)));
    }
    for (Behaviour& behaviour : model.motion.behaviours) {
      for (const Size& size : sizes) {
        if (size.scale != &Behaviour::noise_scale || !given_.motion.behaviours.empty()) continue;
        behaviour.noise_scale = std::max(
            behaviour.noise_scale, std::min(1.0, size.guess * least_noise_share / **size.value));
      }
    }
    // Tracks that a change of behaviour has broken show no change, so some are always allowed for.
    if (!given_.motion.behaviour_time &&
        model.motion.behaviour_time > kLongestBehaviour * scales_.interval) {
      model.motion.behaviour_time = kLongestBehaviour * scales_.interval;
    }
    if (model.motion.degrees_of_freedom > kLightestTails)
      model.motion.degrees_of_freedom = kLightestTails;
  };
  const auto terms = [&](const std::vector<double>& trial) {
    set(trial);
    return LogLikelihoods(model);
  };
  const AscentResult ascent =
      Ascend(terms, logs, lowest, most_steps, [&] { return run_.Interrupted(); });
  set(logs);
  MakeCommonestTheYardstick(model);
  SizeFit fit{ascent.log_likelihood};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    // The log of a noise that is next to nothing is always in doubt, and to no effect.
    if (sizes[i].scale == &Behaviour::noise_scale && **sizes[i].value < sizes[i].guess / 10)
      continue;
    if (ascent.standard_errors[i] > kUnsettled && model.motion.behaviours.size() < 2)
      fit.unsettled.push_back(sizes[i].name);
  }
  return fit;
}

// Schwarz's criterion asks a third of this; tracks that were chosen to fit, and counted twice, need
// more.
double SizeFitter::PriceOf(int new_values) const {
  return 1.5 * new_values * std::log(std::max(sample_.observations.size(), 20));
}

bool SizeFitter::AddTails(Model& model) const {
  constexpr double kFirstGuess = 6;
  if (model.motion.degrees_of_freedom || !NoiseIsFree()) return false;
  const double gaussian = Fit(model).log_likelihood;
  Model trial = model;
  trial.motion.degrees_of_freedom = kFirstGuess;
  if (!(Fit(trial).log_likelihood > gaussian + PriceOf(1))) return false;
  model = std::move(trial);
  return true;
}

bool SizeFitter::MayAddBehaviour(const Model& given, const Model& model) {
  return !given.motion.acceleration && !given.motion.vertical_acceleration &&
         !given.motion.size_change && !given.motion.turn_rate_change_deg &&
         given.motion.behaviours.empty() && model.motion.kind != Motion::kCustom &&
         model.likelihood != Likelihood::kParticle &&
         model.motion.behaviours.size() < kMaxBehaviours;
}

bool SizeFitter::AddBehaviour(Model& model) const {
  constexpr int kNewValues = 5;
  double best = Fit(model).log_likelihood + PriceOf(kNewValues);
  const Model simpler = model;
  const bool noise_may_vary = NoiseMayVary();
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
    if (noise_may_vary) fresh.noise_scale *= std::sqrt(factor);
    behaviours.push_back(fresh);
    trial.motion.behaviour_time = trial.motion.behaviour_time.value_or(10 * scales_.interval);
    const double reached = Fit(trial, 6).log_likelihood;
    if (reached > best) std::tie(best, model, added) = std::tuple(reached, std::move(trial), true);
  }
  return added;
}

}  // namespace hindsight::internal

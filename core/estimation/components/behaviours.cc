// Objects that differ or change: moored and fast, straight and turning.
#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

constexpr double kLeastFactor = 1e-6;
constexpr double kUsualBehaviourTime = 20;  // Intervals.

// One factor on the noise of several sensors would have a quiet one pull the others' down with it.
bool NoiseMayVary(const Observations& observations, const Model& given) {
  return observations.sensors.size() == 1 && NoiseIsFree(observations, given);
}

double NoiseOf(const Model& model) {
  const SensorModel& sensor = model.sensors.begin()->second;
  return sensor.noise.value_or(sensor.range_noise.value_or(1));
}

// No behaviour may get under a floor on the sensor's noise. One value that is reported exactly
// would otherwise drive the scale towards 0, and the noise of the others up to make room.
double LeastNoiseScale(const Parameters& parameters) {
  double least = 0;
  for (const Parameter& each : parameters.all) {
    if (each.is_sensor_noise) least = std::max(least, each.least / *each.value);
  }
  return least;
}

// The start that makes most of the detections which the estimate calls false, if any does.
const Estimate* BestOnLeftovers(const Estimate& estimate, std::span<const Estimate> rivals) {
  const Observations& observations = estimate.observations();
  // The log density of false alarms at each detection that is on no path.
  absl::flat_hash_map<std::int64_t, double> left;
  for (Index d = 0; d < observations.size(); ++d) {
    if (estimate.of_object[d] < 1)
      left[observations.id[d]] = estimate.problem->credibilities.log_clutter[d];
  }
  const Estimate* best = nullptr;
  double most = 4 * std::log(observations.size());  // About the price of a behaviour.
  for (const Estimate& rival : rivals) {
    if (rival.model.reporting != estimate.model.reporting) continue;
    double gain = 0;
    for (std::size_t p = 0; p < rival.paths.size(); ++p) {
      const Path& path = rival.paths[p];
      double own = 0;
      double worth = 0;
      for (const Index d : path) {
        const auto found = left.find(rival.observations().id[d]);
        if (found == left.end()) continue;
        ++own;
        worth += rival.gains[p] / path.size() + rival.problem->credibilities.log_clutter[d] -
                 found->second;
      }
      // Taking them also thins the clutter.
      if (own > 2 && 2 * own > path.size()) gain += std::max(worth + own / 2, -own);
    }
    if (gain > most) std::tie(most, best) = std::pair(gain, &rival);
  }
  return best;
}

class BehavioursFit : public Component {
 public:
  void Declare(const Setting& setting, const Observations& observations, const Scales& scales,
               Model& model, Parameters& parameters) const override {
    const MotionModel& given = setting.given.motion;
    MotionModel& motion = model.motion;
    if (motion.behaviours.size() < 2) return;
    // Tracks that a change of behaviour has broken show no change, so the prior is a firm one.
    // Briefer behaviours fit better still, but only by forgetting the velocity that keeps objects
    // apart.
    if (Parameter* time =
            parameters.Add("motion.behaviour_time", given.behaviour_time, motion.behaviour_time,
                           kUsualBehaviourTime * scales.interval)) {
      time->spread = 1;
      time->least = time->median;
      time->most = 5 * time->median;
    }
    // The first behaviour is the yardstick, and stays as it is.
    for (std::size_t i = 1; i < motion.behaviours.size() && given.behaviours.empty(); ++i) {
      Behaviour& behaviour = motion.behaviours[i];
      const auto add = [&](const char* name, double& value, double spread,
                           double least = kLeastFactor) {
        parameters.all.push_back({absl::StrCat("motion.behaviours[", i, "].", name), &value, 1,
                                  spread, std::clamp(least, kLeastFactor, 1.0), 1 / kLeastFactor});
      };
      add("share", behaviour.share, 2);
      if (motion.acceleration > 0 || observations.frame == Frame::kImage)
        add("acceleration_scale", behaviour.acceleration_scale, 3);
      if (motion.speed > 0 && !given.speed && !given.vertical_speed)
        add("speed_scale", behaviour.speed_scale, 3);
      if (motion.diffusion > 0 && !given.diffusion)
        add("diffusion_scale", behaviour.diffusion_scale, 3);
      if (NoiseMayVary(observations, setting.given))
        add("noise_scale", behaviour.noise_scale, 2, LeastNoiseScale(parameters));
    }
    for (Parameter& parameter : parameters.all) parameter.matters = false;
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> rivals) const override {
    const MotionModel& motion = estimate.model.motion;
    if (!MotionIsFree(setting.given) || !setting.given.motion.behaviours.empty() ||
        motion.behaviours.size() >= kMaxBehaviours) {
      return {};
    }
    Model base = estimate.model;
    std::vector<Behaviour>& behaviours = base.motion.behaviours;
    if (behaviours.empty()) behaviours.emplace_back();
    const bool noise_may_vary = NoiseMayVary(estimate.observations(), setting.given);
    const bool speed_may_vary = !setting.given.motion.speed && !setting.given.motion.vertical_speed;
    std::vector<Alternative> alternatives;
    const auto offer = [&](Behaviour fresh, Alternative::Tracks tracks) {
      if (!noise_may_vary) fresh.noise_scale = 1;
      if (!speed_may_vary) fresh.speed_scale = 1;
      if (setting.given.motion.diffusion) fresh.diffusion_scale = 1;
      alternatives.push_back({base, tracks});
      if (tracks == Alternative::Tracks::kKept)
        alternatives.back().log_prior_odds = LogOddsOfRicherFilter(estimate);
      alternatives.back().model.motion.behaviours.push_back(fresh);
    };
    // The new behaviour starts calmer than all the others, or wilder.
    const auto [calmest, wildest] = std::ranges::minmax(behaviours, {}, [](const Behaviour& each) {
      return each.acceleration_scale * each.noise_scale * each.diffusion_scale;
    });
    const auto scaled = [](const Behaviour& from, double share, double factor) {
      return Behaviour{from.share * share, from.acceleration_scale * factor,
                       from.speed_scale * std::sqrt(factor), from.noise_scale * std::sqrt(factor),
                       from.diffusion_scale * factor};
    };
    offer(scaled(calmest, 1, 0.1), Alternative::Tracks::kKept);
    offer(scaled(wildest, 0.2, 4), Alternative::Tracks::kKept);
    // Or it is that of another start, whose objects this one takes for clutter.
    if (const Estimate* rival = BestOnLeftovers(estimate, rivals)) {
      const MotionModel& other = rival->model.motion;
      const auto ratio = [](const std::optional<double>& theirs, std::optional<double>& ours) {
        constexpr double kNextToNothing = 1e-2;
        if (!(theirs > 0)) return kNextToNothing;
        if (!(ours > 0)) ours = *theirs * kNextToNothing * kNextToNothing;
        return std::clamp(*theirs / *ours, kLeastFactor, 1 / kLeastFactor);
      };
      MotionModel& own = base.motion;
      ratio(other.vertical_speed, own.vertical_speed);
      ratio(other.vertical_acceleration, own.vertical_acceleration);
      ratio(other.vertical_diffusion, own.vertical_diffusion);
      const Behaviour theirs = {
          1, ratio(other.acceleration, own.acceleration), ratio(other.speed, own.speed),
          std::clamp(NoiseOf(rival->model) / NoiseOf(base), kLeastFactor, 1 / kLeastFactor),
          ratio(other.diffusion, own.diffusion)};
      // Their sightings and lives differ too, so the rates start from the more tolerant of the two.
      base.birth_density = std::max(base.birth_density, rival->model.birth_density);
      base.birth_map = setting.given.birth_map;
      if (base.silence_time < rival->model.silence_time) {
        base.silence_time = rival->model.silence_time;
        base.report_intervals = setting.given.report_intervals;
      }
      offer(theirs, Alternative::Tracks::kSearched);
    }
    return alternatives;
  }
};

}  // namespace

const Component& BehavioursComponent() {
  static const BehavioursFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

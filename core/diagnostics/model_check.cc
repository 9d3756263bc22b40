#include "core/diagnostics/model_check.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/estimation/estimator.h"
#include "core/estimation/parameter_fit.h"
#include "core/filter/objective.h"
#include "core/sensors/implied_values.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// Under a sound model there are tracks, most of them are long, and the longest have innovations as
// large as it expects, and miss scans as often as it says.
bool LooksAmiss(const Problem& problem, const Paths& paths) {
  const Observations& observations = problem.observations;
  std::size_t longest = 0;
  for (const Path& path : paths) longest = std::max(longest, path.size());
  double on_tracks = 0;
  double on_long_tracks = 0;
  double distance = 0;
  double expected_distance = 0;
  double missed = 0;
  double expected_missed = 0;
  WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    typename F::State state{};
    for (const Path& path : paths) {
      objective.Begin(path[0], state);
      on_long_tracks += path.size() >= 8 ? path.size() : 0;
      on_tracks += path.size();
      if (2 * path.size() < longest) continue;
      for (std::size_t i = 1; i < path.size(); ++i) {
        const Noise& noise = problem.noise[path[i]];
        const int from = observations.scan_of[path[i - 1]];
        const int to = observations.scan_of[path[i]];
        objective.filter.Predict(state, observations.scans[from].step, observations.scans[to].step,
                                 state);
        distance -= 2 * objective.filter.Update(state, path[i]);
        // With densities the fit also holds a volume, which is about as large again.
        expected_distance += noise.rows * (noise.counts_volume ? 1.7 : 1);
        if (problem.detection.asynchronous() || problem.sensors.size() > 1) continue;
        missed += to - from - 1;
        expected_missed += (to - from) * *problem.sensors[0].miss_credibility;
      }
    }
  });
  const auto differ = [](double a, double b, double factor) {
    return a > b * factor || b > a * factor;
  };
  return on_long_tracks < 0.25 * (on_tracks + 1) ||
         differ(distance + 10, expected_distance + 10, 1.8) ||
         differ(missed + 10, expected_missed + 10, 2);
}

// Keeps only what says which model it is.
Model WithoutValues(const Model& model) {
  Model bare{.reporting = model.reporting};
  bare.motion = {.kind = model.motion.kind,
                 .process_noise = model.motion.process_noise,
                 .custom = model.motion.custom};
  bare.reference_sensor = model.reference_sensor;
  return bare;
}

}  // namespace

std::vector<std::string> CheckEstimation(const Estimation& estimation) {
  if (estimation.cut_short) {
    return {
        "The model was still being estimated when its share of the time ran out. Allow more time, "
        "or give the model."};
  }
  if (!estimation.beats_chance) {
    return {
        "The detections cannot be told from clutter, so the model could not be estimated. If there "
        "are objects, submit a longer window, or give a low false_alarm_density."};
  }
  if (estimation.unsettled.empty()) return {};
  return {absl::StrCat(
      "The tracks say too little to settle ", absl::StrJoin(estimation.unsettled, ", "),
      ". The reported model has rough values; give better ones if you know them.")};
}

std::vector<std::string> CheckGivenModel(const Problem& problem, const Paths& paths,
                                         const Model& callers_model, std::uint64_t seed,
                                         RunControl& run) {
  constexpr double kLeastEvidence = 30;
  constexpr double kLeastLead = 10;
  constexpr Index kEnough = 4000;
  constexpr int kLeastScans = 40;
  const Observations& observations = problem.observations;
  Model sizes = callers_model;
  // Saying that there is no diffusion only says which motion it is.
  if (sizes.motion.diffusion == 0) sizes.motion.diffusion.reset();
  if (run.Interrupted() || sizes == WithoutValues(sizes)) return {};
  // A whole model is given for speed. Where some was estimated, that may have hidden the fault.
  const Model given = WithImpliedValues(callers_model, observations);
  if (IsComplete(observations, given, run) && !LooksAmiss(problem, paths)) return {};
  // Behaviours scale the values, so that they no longer compare with those of a single one.
  if (!callers_model.motion.behaviours.empty() || callers_model.motion.box_size) return {};
  const auto part = std::make_shared<const Observations>(SelectMiddle(
      observations, kEnough, kLeastScans * static_cast<int>(observations.sensors.size())));
  if (part->size() == 0) return {};
  // The view has had its returns grouped and its offsets removed already.
  Model stated = given;
  stated.reporting = problem.model.reporting;
  stated.motion.common_motion = stated.motion.common_rotation = std::nullopt;
  stated.motion.box_anchor.reset();
  stated.all_sensors.offset = stated.all_sensors.offset_uncertainty = std::nullopt;
  stated.all_sensors.cluster_radius.reset();
  for (auto& [name, sensor] : stated.sensors) {
    sensor.offset.reset();
    sensor.cluster_radius.reset();
  }
  Model bare = WithImpliedValues(WithoutValues(problem.model), *part);
  bare.motion.diffusion = problem.model.motion.diffusion.value_or(0);
  const Estimation free = EstimateModel(part, {.given = bare, .seed = seed, .plain = true}, run);
  if (run.Interrupted() || !free.beats_chance ||
      free.evidence - free.evidence_of_clutter < kLeastEvidence)
    return {};
  const double lead =
      free.evidence -
      EstimateModel(part, {.given = stated, .seed = seed, .plain = true}, run).evidence;
  if (run.Interrupted()) return {};

  Model estimated = free.model;
  std::vector<std::string> warnings;
  const auto compare = [&](const std::string& name, std::optional<double> value,
                           std::optional<double> shown, double factor) {
    if (lead < kLeastLead || !value || !shown ||
        (*value < *shown * factor && *shown < *value * factor))
      return;
    warnings.push_back(absl::StrFormat(
        "%s was given as %.3g, but the detections suggest %.3g. Leave it out to have it estimated.",
        name, *value, *shown));
  };
  const Setting as_free{bare, 0, seed, run};
  const Setting as_given{stated, 0, seed, run};
  Model used = WithImpliedValues(problem.model, *part);
  std::map<std::string, double> given_sizes;
  for (const Parameter& size : DeclareParameters(as_free, *part, {}, used))
    given_sizes[size.name] = *size.value;
  for (const Parameter& size : DeclareParameters(as_given, *part, {}, used))
    given_sizes.erase(size.name);
  for (const Parameter& shown : DeclareParameters(as_free, *part, {}, estimated)) {
    if (given_sizes.contains(shown.name) && std::ranges::count(free.unsettled, shown.name) == 0)
      compare(shown.name, given_sizes.at(shown.name), *shown.value, 2.5);
  }
  compare("birth_density", given.birth_density, estimated.birth_density, 100);
  compare("silence_time", given.silence_time, estimated.silence_time, 10);
  for (const SensorInfo& info : observations.sensors) {
    const SensorModel& callers = given.sensors.at(info.name);
    const SensorModel& shown = estimated.sensors.at(info.name);
    if (lead >= kLeastLead && info.polar() && callers.noise && !callers.azimuth_noise_deg &&
        shown.range_noise) {
      warnings.push_back(absl::StrFormat(
          "%s is the same in every direction. For this polar sensor the detections suggest "
          "range_noise %.3g and azimuth_noise_deg %.3g instead.",
          SensorField(info.name, "noise"), *shown.range_noise, *shown.azimuth_noise_deg));
    }
    compare(SensorField(info.name, "miss_credibility"), callers.miss_credibility,
            shown.miss_credibility, 3);
    compare(SensorField(info.name, "false_alarm_density"), callers.false_alarm_density,
            shown.false_alarm_density, 10);
  }
  const auto long_paths = [](const Paths& some) {
    return std::ranges::count_if(some, [](const Path& path) { return path.size() > 2; });
  };
  const auto found = long_paths(paths);
  const auto suggested = long_paths(free.paths);
  if (warnings.empty() && part->size() == observations.size() &&
      ((found == 0 && suggested > 0) || found > 3 * suggested + 5)) {
    warnings.push_back(
        absl::StrFormat("The given model yields %d tracks of three or more detections, but the "
                        "detections suggest %d. Leave "
                        "out the false-alarm and birth credibilities to have them follow the data.",
                        found, suggested));
  }
  return warnings;
}

}  // namespace hindsight::internal

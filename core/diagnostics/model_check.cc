#include "core/diagnostics/model_check.h"

#include "absl/strings/str_format.h"
#include "core/estimation/estimator.h"
#include "core/filter/objective.h"
#include "core/sensors/implied_values.h"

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
  return bare;
}

}  // namespace

std::vector<std::string> CheckGivenModel(const Problem& problem, const Paths& paths,
                                         const Model& callers_model, std::uint64_t seed,
                                         RunControl& run) {
  constexpr double kLeastEvidence = 30;
  const Observations& observations = problem.observations;
  if (run.Interrupted() || callers_model == WithoutValues(callers_model)) return {};
  // A whole model is given for speed. Where some was estimated, that may have hidden the fault.
  const Model given = WithImpliedValues(callers_model, observations);
  if (IsComplete(observations, given) && !LooksAmiss(problem, paths)) return {};
  // Behaviours scale the values, so that they no longer compare with those of a single one.
  if (!callers_model.motion.behaviours.empty()) return {};
  const Observations part = SelectMiddle(observations, Estimator::kMostToStartFrom);
  const Model bare = WithImpliedValues(WithoutValues(problem.model), part);
  Estimator estimator(part, bare, seed, run);
  estimator.Start();
  if (estimator.paths().empty()) return {};
  estimator.Refine(4);
  estimator.TryFusing();
  estimator.ReconcileSensors();
  if (run.Interrupted() || estimator.Evidence() < kLeastEvidence) return {};

  Model estimated = estimator.estimate().model;
  std::vector<std::string> warnings;
  const auto compare = [&](const std::string& name, std::optional<double> stated,
                           std::optional<double> shown, double factor) {
    if (!stated || !shown || (*stated < *shown * factor && *shown < *stated * factor)) return;
    warnings.push_back(absl::StrFormat(
        "%s was given as %.3g, but the detections suggest %.3g. Leave it out to have it estimated.",
        name, *stated, *shown));
  };
  Model stated = given;
  const std::vector<Size> stated_sizes = ListUnknownSizes(part, bare, {}, stated);
  const std::vector<Size> shown_sizes = ListUnknownSizes(part, bare, {}, estimated);
  for (std::size_t i = 0; i < shown_sizes.size(); ++i) {
    if (std::ranges::count(estimator.estimate().unsettled, shown_sizes[i].name) > 0) continue;
    compare(shown_sizes[i].name, *stated_sizes[i].value, *shown_sizes[i].value, 2.5);
  }
  compare("birth_density", given.birth_density, estimated.birth_density, 100);
  compare("silence_time", given.silence_time, estimated.silence_time, 10);
  for (const SensorInfo& info : observations.sensors) {
    const SensorModel& callers = given.sensors.at(info.name);
    const SensorModel& shown = estimated.sensors.at(info.name);
    if (info.polar && callers.noise && !callers.azimuth_noise_deg && shown.range_noise) {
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
  const auto suggested = long_paths(estimator.paths());
  if (warnings.empty() && part.size() == observations.size() &&
      (found == 0 || found > 3 * suggested + 5)) {
    warnings.push_back(
        absl::StrFormat("The given model yields %d tracks of three or more detections, but the "
                        "detections suggest %d. Leave "
                        "out the false-alarm and birth credibilities to have them follow the data.",
                        found, suggested));
  }
  return warnings;
}

}  // namespace hindsight::internal

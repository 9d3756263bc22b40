#include "core/pipeline/pipeline.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/diagnostics/data_checks.h"
#include "core/diagnostics/model_check.h"
#include "core/estimation/calibrate.h"
#include "core/filter/birth_cap.h"
#include "core/filter/path_gain.h"
#include "core/pipeline/describe.h"
#include "core/posterior/confidence.h"
#include "core/search/automatic/search.h"
#include "core/search/echoes.h"
#include "core/search/exact/search.h"

namespace hindsight::internal {
namespace {

// Of the time that is left when the phase begins.
constexpr double kCalibrationShareOfTime = 0.6;
constexpr double kSearchShareOfTime = 0.9;

Paths InitialPaths(const Observations& observations, const Options& options) {
  if (options.initial_tracks.empty()) return {};
  absl::flat_hash_map<std::int64_t, Index> index_of;
  index_of.reserve(observations.size());
  for (Index d = 0; d < observations.size(); ++d) index_of[observations.id[d]] = d;
  Paths paths;
  for (const std::vector<std::int64_t>& ids : options.initial_tracks) {
    if (ids.empty()) continue;
    Path& path = paths.emplace_back();
    for (const std::int64_t id : ids) path.push_back(index_of.at(id));
    std::sort(path.begin(), path.end());
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

SearchOutcome RunSearch(const Problem& problem, const DetectionIndex& index, const Options& options,
                        RunControl& run) {
  const Paths start = InitialPaths(problem.observations, options);
  if (options.search != Search::kAuto) return SearchExactly(problem, index, start, options, run);
  return SearchAutomatically(problem, index, start, options.seed, SearchPlan(), run);
}

void WarnOfUnknownSensors(const Observations& observations, const Model& model,
                          std::vector<std::string>& warnings) {
  for (const auto& [name, sensor] : model.sensors) {
    if (std::ranges::count(observations.sensors, name, &SensorInfo::name) > 0) continue;
    warnings.push_back(absl::StrCat("The model names the sensor \"", absl::Utf8SafeCEscape(name),
                                    "\", which the window does not have."));
  }
}

void BarEchoes(Problem& problem, const DetectionIndex& index, std::uint64_t seed, RunControl& run) {
  if (std::ranges::none_of(problem.sensors,
                           [](const SensorModel& each) { return each.object_extent > 0; }))
    return;
  // Echoes may hide behind others.
  for (int round = 0; round < 3 && !run.Interrupted(); ++round) {
    const std::vector<Index> echoes = FindEchoes(
        problem, SearchAutomatically(problem, index, {}, seed, SearchPlan::Rough(), run).paths);
    if (echoes.empty()) return;
    problem.credibilities.Bar(echoes);
  }
}

double GainOf(const Problem& problem, const Paths& paths) {
  double gain = BirthCapCost(problem, CountFirstSeen(problem.observations, paths));
  for (const Path& path : paths) gain += PathGain(problem, path);
  return gain;
}

// `fallback` stands in if the search is cut short before it has caught up with it.
Result Solve(Problem& problem, const Paths& fallback, const Options& options, RunControl& run) {
  EstimateWritingCost(problem, run);
  run.SnapshotWith([&](const Paths& paths) { return Describe(problem, paths, run); });
  const DetectionIndex index(problem, [&] { return run.Interrupted(); });
  const bool indexed = !run.Interrupted();
  SearchOutcome outcome{{}, StopReason::kConverged};
  if (indexed) {
    BarEchoes(problem, index, options.seed, run);
    outcome = RunSearch(problem, index, options, run);
  }
  Paths& paths = outcome.paths;
  const StopReason reason = run.Summarise(outcome.reason).stop_reason;
  const bool cut_short = reason == StopReason::kCancelled || reason == StopReason::kTimeLimit;
  if (cut_short && !fallback.empty() && GainOf(problem, fallback) > GainOf(problem, paths))
    paths = fallback;

  run.BeginPhase(Phase::kAssessing, 1);
  std::optional<Rivals> rivals;
  if (indexed) rivals = FindRivals(problem, index, paths, options.seed, run);
  std::vector<std::string> warnings;
  // An exact chain's tracks say more about its budget than about the model.
  if (reason == StopReason::kConverged && options.search == Search::kAuto) {
    warnings = CheckGivenModel(problem, paths, options.model, options.seed, run);
    std::ranges::move(CheckData(problem, paths, options.model), std::back_inserter(warnings));
  }
  if (rivals) {
    DropDoubtfulPaths(options.min_confidence, paths, *rivals);
  } else if (!paths.empty()) {
    warnings.emplace_back(
        "The run ended before confidence could be assessed, so none is given and no track is left "
        "out for lack of it.");
  }
  Result result = Describe(problem, paths, run);
  if (rivals) AddConfidence(problem.observations, paths, *rivals, result);
  result.warnings = std::move(warnings);
  result.summary = run.Summarise(reason);
  return result;
}

}  // namespace

Result RunPipeline(const Window& window, const Options& options, RunControl& run) {
  const auto interrupted = [&] { return run.Interrupted(); };
  const auto nothing = [&] {
    Result result = DescribeNothing(window, options.model);
    result.summary = run.Summarise(StopReason::kConverged);
    return result;
  };
  const std::optional<Observations> observations = Observe(window, interrupted);
  if (!observations || observations->size() == 0) return nothing();

  run.BeginPhase(Phase::kCalibrating, 0.6, kCalibrationShareOfTime);
  const Calibration calibration = Calibrate(*observations, options.model, options.seed, run);
  run.BeginPhase(Phase::kSearching, 0.95, kSearchShareOfTime);
  // An exact chain answers for itself, and particles are too slow to compare associations with.
  const bool falls_back =
      options.search == Search::kAuto && options.model.likelihood == Likelihood::kKalman;
  const Paths fallback = falls_back ? calibration.paths : Paths();
  const auto gives_up = [&] { return fallback.empty() && interrupted(); };
  Problem problem(*observations, calibration.model, gives_up);
  if (gives_up()) return nothing();

  Result result = Solve(problem, fallback, options, run);
  result.warnings.insert(result.warnings.begin(), calibration.warnings.begin(),
                         calibration.warnings.end());
  WarnOfUnknownSensors(*observations, options.model, result.warnings);
  if (calibration.cut_short && result.summary.stop_reason == StopReason::kConverged) {
    result.summary.stop_reason = StopReason::kTimeLimit;
  }
  return result;
}

}  // namespace hindsight::internal

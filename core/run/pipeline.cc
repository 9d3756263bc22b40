#include "core/run/pipeline.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/calibration/calibrate.h"
#include "core/calibration/second_opinion.h"
#include "core/output/describe.h"
#include "core/search/automatic/search.h"
#include "core/search/exact/search.h"
#include "core/trust/confidence.h"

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

Result Solve(const Problem& problem, const DetectionIndex& index, const Options& options,
             RunControl& run) {
  EstimateWritingCost(problem, run);
  run.SnapshotWith([&](const Paths& paths) { return Describe(problem, paths, run); });
  auto [paths, reason] = RunSearch(problem, index, options, run);
  reason = run.Summarise(reason).stop_reason;

  run.BeginPhase(Phase::kAssessing, 1);
  std::optional<Rivals> rivals = FindRivals(problem, index, paths, options.seed, run);
  std::vector<std::string> warnings;
  // An exact chain's tracks say more about its budget than about the model.
  if (reason == StopReason::kConverged && options.search == Search::kAuto) {
    warnings = SecondOpinion(problem, paths, options.model, options.seed, run);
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
  const Problem problem(*observations, calibration.model, interrupted);
  if (interrupted()) return nothing();
  const DetectionIndex index(problem, interrupted);
  if (interrupted()) return nothing();

  Result result = Solve(problem, index, options, run);
  result.warnings.insert(result.warnings.begin(), calibration.warnings.begin(),
                         calibration.warnings.end());
  WarnOfUnknownSensors(*observations, options.model, result.warnings);
  if (calibration.cut_short && result.summary.stop_reason == StopReason::kConverged) {
    result.summary.stop_reason = StopReason::kTimeLimit;
  }
  return result;
}

}  // namespace hindsight::internal

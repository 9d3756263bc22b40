#include "hindsight/smooth.h"

#include "absl/container/flat_hash_map.h"
#include "core/calibration/calibrate.h"
#include "core/model/implied_values.h"
#include "core/output/describe.h"
#include "core/search/automatic/search.h"
#include "core/search/exact/search.h"
#include "core/validation/checker.h"

namespace hindsight {
namespace internal {
namespace {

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
  return SearchAutomatically(problem, index, start, options.seed, Effort::kFull, run);
}

Result Solve(const Window& window, const Options& options, RunControl& run) {
  const auto interrupted = [&] { return run.Interrupted(); };
  const auto nothing = [&] {
    Result result = DescribeNothing(window, options.model);
    result.summary = run.Summarise(StopReason::kConverged);
    return result;
  };
  const std::optional<Observations> observations = Observe(window, interrupted);
  if (!observations || observations->size() == 0) return nothing();

  const Calibration calibration = Calibrate(*observations, options, run);
  run.BeginPhase(Phase::kSearching, 0.9);
  const Problem problem(*observations, calibration.model, interrupted);
  if (interrupted()) return nothing();
  const DetectionIndex index(problem, interrupted);
  if (interrupted()) return nothing();
  EstimateWritingCost(problem, run);
  run.SnapshotWith([&](const Paths& paths) { return Describe(problem, paths, run); });

  const SearchOutcome outcome = RunSearch(problem, index, options, run);
  Result result = Describe(problem, outcome.paths, run);
  result.summary = run.Summarise(outcome.reason);
  return result;
}

}  // namespace
}  // namespace internal

absl::Status Validate(const Window& window, const Options& options) {
  internal::Checker check;
  internal::CheckWindow(window, check);
  if (check.ok()) internal::CheckOptions(options, window, check);
  return check.status();
}

absl::StatusOr<Result> Smooth(const Window& window, const Options& options, Observer* observer) {
  internal::RunControl run(options, observer);
  if (absl::Status status = Validate(window, options); !status.ok()) return status;
  return internal::Solve(window, options, run);
}

void ResumeFrom(const Result& snapshot, Options& options) {
  if (!snapshot.provisional) options.model = snapshot.model;
  options.initial_tracks.clear();
  for (const Track& track : snapshot.tracks) {
    std::vector<std::int64_t>& ids = options.initial_tracks.emplace_back();
    for (const TrackPoint& point : track.points) {
      if (point.detection) ids.push_back(*point.detection);
    }
  }
}

}  // namespace hindsight

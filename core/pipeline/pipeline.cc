#include "core/pipeline/pipeline.h"

#include "core/diagnostics/data_checks.h"
#include "core/diagnostics/model_check.h"
#include "core/estimation/estimator.h"
#include "core/filter/path_gain.h"
#include "core/pipeline/describe.h"
#include "core/pipeline/describe_trust.h"
#include "core/pipeline/prepare.h"
#include "core/pipeline/reportable.h"
#include "core/search/automatic/search.h"
#include "core/search/cut_paths.h"
#include "core/search/divisions.h"
#include "core/search/echoes.h"
#include "core/search/exact/search.h"
#include "core/search/handovers.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

// Of the time that is left when the phase begins. The rest is kept for assessing confidence.
constexpr double kEstimationShareOfTime = 0.5;
constexpr double kSearchShareOfTime = 0.7;

class Pipeline {
 public:
  Pipeline(const Window& window, const Options& options, RunControl& run)
      : window_(window), options_(options), run_(run) {}

  Result Run() {
    std::optional<Prepared> prepared = Prepare(window_, options_, run_);
    if (!prepared || (prepared->observations->size() == 0 && !prepared->with_bearings))
      return Nothing();
    prepared_ = std::move(*prepared);
    if (prepared_.observations->size() == 0) {
      warnings_.emplace_back(
          "All detections are bearings from one place, so range cannot be known and there are no "
          "tracks. Add a second station, a sensor that moves, or positions.");
      return Nothing();
    }

    Warn(CheckSensorNames(
        prepared_.with_bearings ? *prepared_.with_bearings : *prepared_.observations,
        options_.model));

    run_.BeginPhase(Phase::kCalibrating, 0.6, kEstimationShareOfTime);
    const Estimation estimation = EstimateWhatIsUnset();

    run_.BeginPhase(Phase::kSearching, 0.9, kSearchShareOfTime);
    // Grouping that was cut short is done again, and may then leave other detections.
    const SharedObservations grouped =
        estimation.grouped && !estimation.cut_short
            ? estimation.grouped
            : Grouped(prepared_.observations, estimation.model, run_);
    const bool comparable = estimation.grouped && grouped->size() == estimation.grouped->size();
    const SharedObservations view = ViewUnder(grouped, estimation.model, run_);
    const auto gives_up = [&] { return estimation.paths.empty() && run_.Interrupted(); };
    Problem problem(*view, estimation.model, &run_, gives_up);
    if (gives_up()) return Nothing();
    const DetectionIndex index(problem, &run_, gives_up);
    if (gives_up()) return Nothing();
    WarnOfIdleValues(problem);
    const SearchOutcome outcome =
        FindPaths(problem, index, comparable ? estimation.paths : Paths());
    const bool converged = outcome.reason == StopReason::kConverged;

    run_.BeginPhase(Phase::kAssessing, 1);
    const std::optional<Confidence> confidence =
        Assess(problem, index, outcome.paths, {options_.assess_from, options_.assess_until},
               options_.seed, run_);
    const Paths found = Reportable(problem, outcome.paths);
    const Paths tracks = ChooseTracks(problem, found, confidence);
    // An exact chain's tracks say more about its budget than about the model.
    const bool telling = converged && options_.search == Search::kAuto;
    if (telling) Warn(CheckGivenModel(problem, outcome.paths, options_.model, options_.seed, run_));

    Result result;
    run_.Both([&] { result = DescribeFinal(problem, tracks, confidence); },
              [&] {
                if (telling) Warn(CheckData(problem, found, tracks, options_.model, run_));
              });
    if (confidence) AddConfidence(*view, tracks, *confidence, run_, result);
    return Finish(std::move(result),
                  converged && estimation.cut_short ? StopReason::kTimeLimit : outcome.reason);
  }

 private:
  Estimation EstimateWhatIsUnset() {
    const Model implied = WithImpliedValues(options_.model, *prepared_.observations);
    if (IsComplete(*prepared_.observations, implied, run_)) return {implied};
    EstimationRequest request{options_.model, options_.warm_start ? &*options_.warm_start : nullptr,
                              options_.seed};
    // Particles are too slow to describe tracks with on the way.
    if (options_.model.likelihood == Likelihood::kKalman) {
      request.on_tracks = [&](const Problem& problem, const Paths& paths) {
        EstimateWritingCost(problem, run_);
        run_.OfferProvisional([&] { return Snapshot(problem, paths); });
      };
    }
    Estimation estimation = EstimateModel(prepared_.observations, request, run_);
    Warn(CheckEstimation(estimation));
    // An exact chain answers for itself, and particles are too slow to compare associations with.
    if (options_.search != Search::kAuto || options_.model.likelihood != Likelihood::kKalman)
      estimation.paths.clear();
    return estimation;
  }

  void WarnOfIdleValues(const Problem& problem) {
    const Model& given = options_.model;
    if (given.division && !CanShowDivisions(problem)) {
      warnings_.emplace_back(
          "The model's division has no effect. It needs scans of x,y[,z] from one sensor, with no "
          "reported velocity, and densities for births and false alarms.");
    }
    if (given.border && !problem.detection.bordered()) {
      warnings_.emplace_back(
          "The model's border has no effect. It needs scans, a life_interval and a Cartesian "
          "frame.");
    }
    if (given.motion.common_motion == true &&
        !HasCommonMotion(problem.observations, problem.model)) {
      warnings_.emplace_back(
          "The model's common_motion has no effect. It needs scans of x,y[,z] or boxes from one "
          "sensor, and a motion that is not custom.");
    }
    if (given.motion.common_rotation == true &&
        !HasCommonRotation(problem.observations, problem.model)) {
      warnings_.emplace_back(
          "The model's common_rotation has no effect. It needs common_motion, and scans of x,y[,z] "
          "from one sensor with no reported velocity or covariance.");
    }
  }

  // It starts from the model alone, so that passing that back repeats the run. `earlier` are the
  // tracks that estimation left: no snapshot falls below them, and nor does a search that is cut
  // short.
  SearchOutcome FindPaths(Problem& problem, const DetectionIndex& index, Paths earlier) {
    EstimateWritingCost(problem, run_);
    Paths start = BarEchoes(problem, index, options_.seed, run_);
    earlier = WithoutEchoes(problem, std::move(earlier));
    const double earlier_gain = earlier.empty() ? 0 : TotalGain(problem, earlier, run_);
    run_.SnapshotWith([&](const Paths& paths) { return Snapshot(problem, paths); },
                      std::max(earlier_gain - 1e-2, 0.0));
    if (!options_.initial_tracks.empty() || options_.search != Search::kAuto)
      start = InitialPaths(problem.observations, options_);
    SearchOutcome outcome =
        options_.search == Search::kAuto
            ? SearchAutomatically(problem, index, start, options_.seed, SearchPlan(), run_)
            : SearchExactly(problem, index, start, options_, run_);
    outcome.reason = run_.Summarise(outcome.reason).stop_reason;
    const bool cut_short =
        outcome.reason == StopReason::kCancelled || outcome.reason == StopReason::kTimeLimit;
    if (cut_short && earlier_gain > 0 && earlier_gain > TotalGain(problem, outcome.paths, run_))
      outcome.paths = earlier;
    if (options_.search == Search::kAuto)
      outcome.paths = JoinHandovers(problem, std::move(outcome.paths));
    return outcome;
  }

  Paths ChooseTracks(const Problem& problem, Paths tracks,
                     const std::optional<Confidence>& confidence) {
    if (!confidence && !tracks.empty()) {
      warnings_.emplace_back(
          "The run ended before confidence could be assessed, so none is given and no track is "
          "left out for lack of it.");
    }
    if (confidence && options_.min_link_confidence > 0) {
      tracks =
          CutAfter([&](Index d) { return confidence->OfLink(d) < options_.min_link_confidence; },
                   [&](Index d) { return GainAlone(problem, d) > 0; }, tracks);
    }
    if (confidence && options_.min_confidence > 0)
      std::erase_if(tracks, [&](const Path& path) {
        return confidence->OfTrack(path) < options_.min_confidence;
      });
    return tracks;
  }

  Result Snapshot(const Problem& problem, const Paths& paths) {
    return Describe(problem, Reportable(problem, paths), prepared_.set_aside, run_);
  }

  // The paper's objective is no probability, so its result stays the mode. A box that lay between
  // two would overlap neither.
  AveragePositions Average(const Problem& problem, const std::optional<Confidence>& confidence) {
    if (!confidence || window_.frame == Frame::kImage || problem.HasPapersObjective()) return {};
    return {problem, confidence->samples(), run_};
  }

  Result DescribeFinal(const Problem& problem, const Paths& tracks,
                       const std::optional<Confidence>& confidence) {
    if (!prepared_.with_bearings || run_.IsOver())
      return Describe(problem, tracks, prepared_.set_aside, run_, Average(problem, confidence));
    const RefinedTracks refined =
        RefineWithBearings(prepared_.with_bearings, problem, tracks, run_);
    if (std::ranges::any_of(refined.paths, &Path::empty))
      return Describe(problem, tracks, prepared_.set_aside, run_);
    Result result =
        Describe(Problem(*refined.view, refined.model, &run_), refined.paths, prepared_.weak, run_);
    AddBearingLinks(refined, result);
    return result;
  }

  void Warn(std::vector<std::string> warnings) {
    std::ranges::move(warnings, std::back_inserter(warnings_));
  }

  Result Nothing() {
    return Finish(DescribeNothing(window_, options_.model), StopReason::kConverged);
  }

  Result Finish(Result result, StopReason reason) {
    result.warnings.insert(result.warnings.begin(), warnings_.begin(), warnings_.end());
    result.summary = run_.Summarise(reason);
    return result;
  }

  const Window& window_;
  const Options& options_;
  RunControl& run_;
  Prepared prepared_;
  std::vector<std::string> warnings_;
};

}  // namespace

Result RunPipeline(const Window& window, const Options& options, RunControl& run) {
  return Pipeline(window, options, run).Run();
}

}  // namespace hindsight::internal

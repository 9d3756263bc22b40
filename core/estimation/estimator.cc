#include "core/estimation/estimator.h"

#include "core/attributes/catalogue.h"
#include "core/estimation/given_values.h"
#include "core/estimation/leave_one_out.h"
#include "core/estimation/parameter_fit.h"
#include "core/estimation/structure.h"
#include "core/sensors/implied_values.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// Structure is chosen on a part of the window of about this size, which settles every value but the
// rarest. Those are then counted in the whole.
constexpr Index kEnoughToChoose = 4500;
constexpr int kSpanToChoose = 40;  // Detections of an object.

// The evidence of there being no objects at all.
double EvidenceOfClutter(const Setting& setting, const Estimate& estimate, Model& model) {
  const FittingLoop loop(setting);
  Estimate clutter = estimate;
  clutter.paths.clear();
  clutter.of_object.assign(clutter.of_object.size(), 0);
  loop.Fit(clutter);
  model = clutter.model;
  return clutter.evidence;
}

// A greedy pass leaves mistakes that inflate the sizes, so the last fits are on annealed tracks.
void Polish(const Setting& setting, Estimate& estimate) {
  constexpr int kMostRounds = 3;
  constexpr double kSettled = 0.15;  // Per detection on a track.
  const FittingLoop loop(setting);
  for (int round = 0; round < kMostRounds && !setting.run.Interrupted() && !estimate.paths.empty();
       ++round) {
    const double before = estimate.evidence;
    loop.Search(estimate, FittingLoop::Effort::kAnneal);
    loop.Fit(estimate);
    if (estimate.evidence - before < kSettled * estimate.CountTracked()) return;
  }
}

}  // namespace

bool IsComplete(const Observations& observations, const Model& given, RunControl& run) {
  Model scratch = given;
  if (!given.reporting || !given.death_credibility ||
      !DeclareParameters({given, 0, 0, run}, observations, {}, scratch).empty()) {
    return false;
  }
  const bool asynchronous = given.reporting == Reporting::kAsynchronous;
  if (asynchronous && !given.silence_time) return false;
  if (const Catalogue* catalogue = observations.catalogue.get()) {
    if ((catalogue->classes.names.size() > 1 && !given.class_error) ||
        (catalogue->identities.names.size() > 1 && !given.identity_error) ||
        (catalogue->sizes.length() > 0 && !given.size_noise_share) ||
        (catalogue->embeddings.length() > 0 && !given.embedding_noise_share)) {
      return false;
    }
  }
  return std::ranges::all_of(observations.sensors, [&](const SensorInfo& info) {
    const SensorModel& sensor = given.sensors.at(info.name);
    if (!asynchronous && !sensor.miss_credibility) return false;
    if (sensor.false_alarm_credibility) return given.birth_credibility.has_value();
    return sensor.false_alarm_density && (given.birth_credibility || given.birth_density);
  });
}

Estimation EstimateModel(const SharedObservations& observations, const EstimationRequest& request,
                         RunControl& run) {
  const Model implied = WithImpliedValues(request.given, *observations);
  const Model given = WithDensities(implied);
  const SharedObservations grouped = Grouped(observations, given, run);
  const Ladder ladder = ListScales(*grouped, given, MayStartAsDiffusion(*observations, given), run);
  const Setting setting{given, ladder.least_noise, request.seed, run};
  const FittingLoop loop(setting);
  std::optional<Model> warm;
  if (request.warm_start != nullptr) warm = WarmModel(*request.warm_start, given, *observations);

  SharedObservations part = observations;
  if (observations->size() > 1.6 * kEnoughToChoose) {
    part = std::make_shared<const Observations>(SelectMiddle(
        *observations, kEnoughToChoose, ScansFor(*observations, ladder, kSpanToChoose)));
    if (part->size() == 0) part = observations;
  }
  const auto publish = [&](const Estimate& estimate) {
    if (estimate.slice->ungrouped == observations && !estimate.paths.empty())
      request.on_tracks(*estimate.problem, estimate.paths);
  };
  const auto slice = std::make_shared<const Slice>(part, warm ? *warm : given, run);
  RaceResult race = RaceStarts(setting, slice, warm ? WithGroupingOf(*warm, given) : given, ladder,
                               warm ? &*warm : nullptr);
  publish(race.winner);
  run.ReportFraction(0.3);
  Estimate estimate =
      request.plain ? std::move(race.winner) : ChooseStructure(setting, std::move(race), publish);
  run.ReportFraction(0.8);
  Polish(setting, estimate);

  Estimation estimation{.unsettled = estimate.unsettled};
  Model without_objects;
  estimation.evidence = estimate.evidence;
  estimation.evidence_of_clutter = EvidenceOfClutter(setting, estimate, without_objects);
  // Many starts and structures were tried, and the best of them owes a little to that. A
  // handful of detections allows few.
  constexpr double kHandful = 10;
  const double least_evidence = std::clamp(std::log(observations->size() / kHandful), 0.0, 2.0);
  estimation.beats_chance = !estimate.paths.empty() &&
                            estimation.evidence > estimation.evidence_of_clutter + least_evidence;
  if (part != observations && estimation.beats_chance && !run.Interrupted()) {
    loop.MoveTo(std::make_shared<const Slice>(observations, estimate.model, run), estimate);
    loop.Search(estimate);
    publish(estimate);
    if (!run.Interrupted()) loop.Fit(estimate);
    if (!request.plain) AllowForRareEvents(setting, publish, estimate);
  }
  if (!request.plain && !run.Interrupted()) {
    Calibrate(setting, estimate);
    LeaveOneOut(given, estimate);
  }
  publish(estimate);
  estimation.cut_short = run.Interrupted();
  if (!estimation.beats_chance && !estimation.cut_short && !given.birth_density) {
    estimate.model = WithoutBirths(without_objects, observations->size());
    estimate.paths.clear();
  }
  if (estimate.slice->ungrouped == observations) {
    estimation.grouped = estimate.slice->grouped;
    estimation.paths = std::move(estimate.paths);
  }
  estimation.model =
      WithCallersCredibilities(*estimate.problem, implied, std::move(estimate.model));
  return estimation;
}

}  // namespace hindsight::internal

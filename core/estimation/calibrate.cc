#include "core/estimation/calibrate.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/statistics.h"
#include "core/estimation/estimator.h"
#include "core/estimation/rates.h"
#include "core/pipeline/describe.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

// A false-alarm credibility says nothing of how likely the data is, so densities stand in for it.
Model WithDensities(Model model) {
  for (auto& [name, sensor] : model.sensors) {
    if (!sensor.false_alarm_credibility) continue;
    sensor.false_alarm_credibility.reset();
    model.birth_credibility.reset();
  }
  model.all_sensors.false_alarm_credibility.reset();
  return model;
}

// Puts the caller's false-alarm credibilities back. If α₊ is then needed, it is chosen so that a
// first detection typically gains what it did with densities.
Model WithCallersCredibilities(const Observations& observations, const Model& given, Model model) {
  if (WithDensities(given) == given) return model;
  const Problem with_densities(observations, model);
  std::vector<double> log_births;
  for (Index d = 0; d < observations.size(); ++d) {
    const auto& credibility = given.sensors.at(observations.sensors[observations.SensorOf(d)].name)
                                  .false_alarm_credibility;
    if (credibility)
      log_births.push_back(with_densities.credibilities.first[d] + std::log(*credibility));
  }
  model.birth_density = given.birth_density;
  model.birth_credibility = given.birth_credibility.value_or(
      log_births.empty() ? 1e-4 : std::exp(std::clamp(Median(log_births), -600.0, 0.0)));
  model.all_sensors = given.all_sensors;
  for (const auto& [name, callers] : given.sensors) {
    if (!callers.false_alarm_credibility) continue;
    SensorModel& sensor = model.sensors.at(name);
    sensor.false_alarm_credibility = callers.false_alarm_credibility;
    sensor.false_alarm_density = callers.false_alarm_density;
    sensor.clutter_map = callers.clutter_map;
    sensor.stale_share = callers.stale_share;
    sensor.object_extent = callers.object_extent;
  }
  return model;
}

// Fitting a few values to pure clutter finds this much evidence, now and then.
double EvidenceOfChance(const Observations& observations) {
  return 2 + std::log(observations.size());
}

}  // namespace

Calibration Calibrate(const Observations& observations, const Model& callers_model,
                      std::uint64_t seed, RunControl& run) {
  const Model implied = WithImpliedValues(callers_model, observations);
  if (IsComplete(observations, implied)) return {implied};

  const Model given = WithDensities(implied);
  Estimator whole(observations, given, seed, run);
  whole.on_association = [&](const Problem& problem, const Paths& paths) {
    EstimateWritingCost(problem, run);
    if (paths.empty()) return;
    run.OfferProvisional([&] { return Describe(problem, paths, run); });
  };
  const auto estimate_all = [&](Estimator& estimator) {
    estimator.Start();
    run.ReportFraction(0.2);
    estimator.Refine(6);
    estimator.TryWithoutClutter();
    estimator.TryFusing();
    run.ReportFraction(0.4);
    estimator.LookForBehaviours();
    run.ReportFraction(0.8);
  };
  if (observations.size() < 2 * Estimator::kMostToStartFrom) {
    estimate_all(whole);
    whole.Refine(1);
  } else {
    const Observations middle = SelectMiddle(observations, Estimator::kMostToStartFrom);
    Estimator part(middle, given, seed, run);
    estimate_all(part);
    whole.StartFrom(part.estimate());
    whole.Refine(2);
  }
  whole.ReconcileSensors();

  Calibration calibration{whole.estimate().model, {}, run.Interrupted(), whole.paths()};
  if (calibration.cut_short) {
    calibration.warnings.emplace_back(
        "The model was still being estimated when its share of the time ran out. Allow more time, "
        "or give the model.");
  } else if (whole.Evidence() < EvidenceOfChance(observations)) {
    calibration.paths.clear();
    // Births so rare that what chance has lined up does not pay.
    if (!given.birth_density && !given.birth_credibility) {
      CountFalseAlarms(observations, {}, given, calibration.model);
      *calibration.model.birth_density *= std::exp(-2 * EvidenceOfChance(observations));
    }
    calibration.warnings.emplace_back(
        "The detections cannot be told from clutter, so the model could not be estimated. If there "
        "are objects, submit a longer window, or give a low false_alarm_density.");
  } else if (!whole.estimate().unsettled.empty()) {
    calibration.warnings.push_back(absl::StrCat(
        "The tracks say too little to settle ", absl::StrJoin(whole.estimate().unsettled, ", "),
        ". The reported model has rough values; give better ones if you know them."));
  }
  calibration.model = WithCallersCredibilities(observations, implied, std::move(calibration.model));
  return calibration;
}

}  // namespace hindsight::internal

#include "core/estimation/estimator.h"

#include "core/estimation/coverage_fit.h"
#include "core/estimation/disagreement.h"
#include "core/estimation/rates.h"
#include "core/filter/objective.h"
#include "core/search/automatic/search.h"

namespace hindsight::internal {
namespace {

std::size_t CountTracked(const Paths& paths) {
  std::size_t count = 0;
  for (const Path& path : paths) count += path.size() > 1 ? path.size() : 0;
  return count;
}

// What is left out here is too slow for estimation, or would only get in its way.
Model ForEstimation(Model model) {
  model.likelihood = Likelihood::kKalman;
  model.max_births_per_scan.reset();
  return model;
}

}  // namespace

// Tracks that barely pay are mostly clutter that happens to line up, and short ones clutter that
// lingers. Counted as objects, they would lower the clutter's density and so breed more.
Paths Estimator::Found::Convincing(double least_gain_each) const {
  constexpr double kConvincingGain = 3;
  constexpr std::size_t kConvincingLength = 4;
  Paths convincing;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (gains[i] > std::max(kConvincingGain, least_gain_each * paths[i].size()) &&
        paths[i].size() >= kConvincingLength)
      convincing.push_back(paths[i]);
  }
  if (convincing.empty() && least_gain_each < 0)
    std::ranges::copy_if(paths, std::back_inserter(convincing),
                         [](const Path& path) { return path.size() > 1; });
  return convincing;
}

Estimator::Found Estimator::Search(const Problem& problem, const Paths& start,
                                   const SearchPlan& plan) const {
  Found found;
  const DetectionIndex index(problem, [&] { return run_.Interrupted(); });
  if (run_.Interrupted()) return found;
  found.paths = SearchAutomatically(problem, index, start, seed_, plan, run_).paths;
  WithObjective(problem, [&](const auto& objective) {
    for (const Path& path : found.paths)
      found.gain += found.gains.emplace_back(objective.Gain(path));
  });
  return found;
}

void Estimator::Start(bool expect_clutter) {
  // Objects with clocks of their own are the rarer case, and must be clearly the better account.
  constexpr double kAsynchronousHandicap = 0.8;
  double best = -kInfinity;
  Model rates;
  for (const Scales& scales : ListScales(observations_, given_)) {
    if (rates.reporting != scales.reporting) {
      rates = given_;
      GuessRates(observations_, given_, scales, rates);
      if (!expect_clutter) DiscountClutter(observations_, given_, rates);
    }
    Estimate trial{scales, rates};
    for (const Size& size : ListUnknownSizes(observations_, given_, scales, trial.model)) {
      *size.value = size.guess;
      trial.unsettled.push_back(size.name);
    }
    if (best == -kInfinity) estimate_ = trial;
    if (run_.Interrupted()) return;
    const Problem problem(observations_, ForEstimation(trial.model));
    Found found = Search(problem, {}, SearchPlan::SweepOnly());
    const double merit =
        found.gain * (scales.reporting == Reporting::kAsynchronous ? kAsynchronousHandicap : 1);
    if (!(merit > best + 1e-6)) continue;
    best = merit;
    estimate_ = std::move(trial);
    paths_ = std::move(found.paths);
    on_association(problem, paths_);
  }
}

void Estimator::StartFrom(const Estimate& estimate) {
  estimate_ = estimate;
  // The other part's clutter says little of this one's.
  if (!run_.Interrupted()) CountFalseAlarms(observations_, {}, given_, estimate_.model, kCoarseMap);
}

void Estimator::Refine(int most_rounds) {
  constexpr double kSettledShare = 0.01;
  for (int round = 0; round < most_rounds; ++round) {
    const Problem problem(observations_, ForEstimation(estimate_.model),
                          [&] { return run_.Interrupted(); });
    const Found found = Search(problem, paths_, SearchPlan::Rough());
    if (run_.Interrupted()) return;
    Paths same;
    std::ranges::set_intersection(paths_, found.paths, std::back_inserter(same));
    const bool settled =
        round > 0 && CountTracked(same) >= (1 - kSettledShare) * CountTracked(found.paths);
    paths_ = found.paths;
    on_association(problem, paths_);
    if (paths_.empty()) return;
    Fit(problem, found);
    if (settled) return;
  }
}

void Estimator::Fit(const Problem& problem, const Found& found) {
  Model& model = estimate_.model;
  convincing_ = found.Convincing();
  if (convincing_.empty()) return;
  CountLives(observations_, convincing_, given_, model);
  // Any track in a patch of clutter gains a little from each detection, by thinning the patch.
  constexpr double kGainOfThinning = 1.2;
  CountFalseAlarms(observations_, found.Convincing(kGainOfThinning), given_, model);
  if (problem.detection.asynchronous()) {
    CountIntervals(observations_, convincing_, given_, model);
  } else {
    CountMisses(problem, convincing_, given_, model);
    CountOcclusions(problem, convincing_, given_, model);
  }
  estimate_.unsettled =
      SizeFitter(observations_, convincing_, given_, model, estimate_.scales, run_)
          .Fit(model)
          .unsettled;
}

void Estimator::TryFusing() {
  if (observations_.sensors.size() < 2 || paths_.empty() || run_.Interrupted()) return;
  constexpr double kCoarser = 5;
  constexpr double kHopefulMiss = 0.1;
  Estimator fused = *this;
  fused.paths_.clear();
  fused.on_association = [](const Problem&, const Paths&) {};
  Model& model = fused.estimate_.model;
  for (const Size& size : ListUnknownSizes(observations_, given_, estimate_.scales, model)) {
    if (size.scale == &Behaviour::noise_scale) *size.value = ValidSize(**size.value * kCoarser);
  }
  for (const SensorInfo& info : observations_.sensors) {
    std::optional<double>& miss = model.sensors.at(info.name).miss_credibility;
    if (miss && !given_.sensors.at(info.name).miss_credibility)
      miss = std::min(*miss, kHopefulMiss);
  }
  fused.Refine(6);
  // Separate tracks also soak up each sensor's lasting error, which flatters their likelihood.
  constexpr double kFlattery = 0.9;
  if (run_.Interrupted() || fused.Evidence() <= kFlattery * Evidence()) return;
  Adopt(fused);
}

void Estimator::Adopt(Estimator& other) {
  estimate_ = std::move(other.estimate_);
  paths_ = std::move(other.paths_);
  convincing_ = std::move(other.convincing_);
}

void Estimator::TryWithoutClutter() {
  // In a scan of many detections, some way of stringing them all together always looks fair.
  constexpr int kMostPerScan = 3;
  constexpr double kLeastEvidenceEach = 0.3;
  if (observations_.size() > kMostPerScan * observations_.scan_count() ||
      std::cmp_greater(2 * CountTracked(paths_), observations_.size()) || run_.Interrupted()) {
    return;
  }
  Estimator clean(observations_, given_, seed_, run_);
  clean.Start(false);
  clean.Refine(3);
  if (!run_.Interrupted() &&
      clean.Evidence() > std::max(Evidence(), kLeastEvidenceEach * observations_.size()))
    Adopt(clean);
}

void Estimator::ReconcileSensors() {
  if (observations_.sensors.size() < 2 || run_.Interrupted()) return;
  const Problem problem(observations_, ForEstimation(estimate_.model));
  AllowForLastingErrors(problem, convincing_, given_, estimate_.model);
  MeasureExtents(problem, convincing_, given_, estimate_.model);
}

Paths Estimator::TrackLeftovers() const {
  constexpr double kLeastEvidence = 20;
  std::vector<bool> tracked(observations_.size());
  for (const Path& path : paths_) {
    for (const Index d : path) tracked[d] = path.size() > 1;
  }
  std::vector<Index> left;
  for (Index d = 0; d < observations_.size(); ++d) {
    if (!tracked[d]) left.push_back(d);
  }
  if (left.empty()) return {};
  const Observations leftovers = Select(observations_, left, 0, observations_.scan_count());
  Model given = given_;
  given.reporting = estimate_.model.reporting;
  Estimator other(leftovers, given, seed_, run_);
  other.Start();
  if (other.paths_.empty()) return {};
  other.Refine(2);
  if (other.Evidence() < kLeastEvidence) return {};
  for (Path& path : other.convincing_) {
    for (Index& d : path) d = left[d];
  }
  return other.convincing_;
}

void Estimator::LookForBehaviours() {
  if (convincing_.empty() || !SizeFitter::MayAddBehaviour(given_, estimate_.model)) return;
  Paths others = TrackLeftovers();
  const auto enrich = [&](bool (SizeFitter::*add)(Model&) const) {
    Paths all = convincing_;
    all.insert(all.end(), others.begin(), others.end());
    Model model = estimate_.model;
    if (run_.Interrupted() ||
        !(SizeFitter(observations_, all, given_, model, estimate_.scales, run_).*add)(model))
      return false;
    if (!others.empty()) {
      // The leftovers are objects after all, and must stop counting as clutter.
      std::erase_if(paths_, [](const Path& path) { return path.size() < 2; });
      paths_.insert(paths_.end(), others.begin(), others.end());
      others.clear();
      std::sort(paths_.begin(), paths_.end());
      CountFalseAlarms(observations_, all, given_, model);
      if (model.reporting == Reporting::kAsynchronous)
        CountIntervals(observations_, all, given_, model);
    }
    estimate_.model = std::move(model);
    Refine(1);
    return true;
  };
  // Tails come last, or they would stretch to cover what is really another behaviour.
  while (SizeFitter::MayAddBehaviour(given_, estimate_.model) &&
         enrich(&SizeFitter::AddBehaviour)) {
  }
  enrich(&SizeFitter::AddTails);
}

double Estimator::Evidence() const {
  const double tracked = CountTracked(paths_);
  if (tracked == 0) return 0;
  Model all_clutter = ForEstimation(estimate_.model);
  CountFalseAlarms(observations_, {}, given_, all_clutter);
  // Beyond the tracks' gain, fewer false alarms are expected than if there were no objects.
  const double left = observations_.size() - tracked;
  double evidence = tracked + (left > 0 ? left * std::log(left / observations_.size()) : 0);
  const Problem problem(observations_, all_clutter);
  WithObjective(problem, [&](const auto& objective) {
    for (const Path& path : paths_) evidence += path.size() > 1 ? objective.Gain(path) - 1 : 0;
  });
  return evidence;
}

}  // namespace hindsight::internal

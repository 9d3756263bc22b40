#include "core/estimation/fitting_loop.h"

#include <numeric>

#include "core/base/check.h"
#include "core/base/statistics.h"
#include "core/estimation/parameter_fit.h"
#include "core/estimation/unshifted_tracks.h"
#include "core/filter/objective.h"
#include "core/filter/path_gain.h"
#include "core/search/assignment_pass.h"
#include "core/search/automatic/search.h"

namespace hindsight::internal {

void FittingLoop::Start(Estimate& estimate) const {
  estimate.model.reporting = estimate.scales.reporting;
  estimate.view = estimate.slice->grouped;
  for (const Component* component : AllComponents()) component->Start(setting_, estimate);
  Bind(estimate);
}

void FittingLoop::MoveTo(std::shared_ptr<const Slice> slice, Estimate& estimate) const {
  if (slice == estimate.slice) return;
  estimate.slice = std::move(slice);
  estimate.paths.clear();
  estimate.searched_likelihood = estimate.evidence = -kInfinity;
  Start(estimate);
  if (!HasCommonMotion(estimate.observations(), estimate.model)) return;
  estimate.paths = TrackUnshifted(estimate.observations(), estimate.problem->model, setting_.run);
  Bind(estimate);
}

void FittingLoop::Bind(Estimate& estimate, bool scores) const {
  DeclareParameters(setting_, *estimate.slice->grouped, estimate.scales, estimate.model);
  estimate.at_peak = false;
  Model model = estimate.model;
  // Too slow for estimation, or only in its way.
  model.max_births_per_scan.reset();
  estimate.view =
      estimate.slice->ViewAlong(estimate.paths, model, estimate.price_of_view, setting_.run);
  estimate.problem =
      std::make_shared<const Problem>(*estimate.view, std::move(model), &setting_.run);
  if (scores) estimate.log_likelihood = Score(estimate);
}

double FittingLoop::Score(Estimate& estimate) const {
  const Problem& problem = *estimate.problem;
  const std::vector<double>& clutter = problem.credibilities.log_clutter;
  double sum = std::accumulate(clutter.begin(), clutter.end(), 0.0);
  estimate.gains.resize(estimate.paths.size());
  estimate.of_object.assign(problem.observations.size(), 0);
  WithObjective(problem, [&](const auto& objective) {
    ForEachPart(&setting_.run, static_cast<int>(estimate.paths.size()),
                static_cast<Index>(estimate.CountTracked()),
                [&](int p, int) { estimate.gains[p] = objective.Gain(estimate.paths[p]); });
  });
  for (std::size_t p = 0; p < estimate.paths.size(); ++p) {
    sum += estimate.gains[p];
    for (const Index d : estimate.paths[p]) estimate.of_object[d] = 1;
  }
  // Each other detection is a false alarm or an object seen once, and both ways count.
  constexpr double kNegligible = -8;
  for (Index d = 0; d < problem.observations.size(); ++d) {
    if (estimate.of_object[d] > 0 || problem.credibilities.first[d] < kNegligible) continue;
    const double alone = GainAlone(problem, d);
    if (alone < kNegligible) continue;
    const double odds = std::exp(std::min(alone, 300.0));
    estimate.of_object[d] = std::min(odds / (1 + odds), 1 - 1e-12);
    sum += std::log1p(odds);
  }
  return std::isnan(sum) ? -kInfinity : sum;
}

void FittingLoop::Search(Estimate& estimate, Effort effort) const {
  const Problem& problem = *estimate.problem;
  const DetectionIndex index(problem, &setting_.run);
  Estimate found{.problem = estimate.problem};
  if (effort == Effort::kAnneal || effort == Effort::kReheat) {
    SearchPlan plan = SearchPlan::Rough();
    if (effort == Effort::kReheat) plan.reheatings = 1;
    found.paths =
        SearchAutomatically(problem, index, estimate.paths, setting_.seed, plan, setting_.run)
            .paths;
  } else {
    const Paths kept = effort == Effort::kLeftovers ? estimate.paths : Paths();
    found.paths = AssignForwards(problem, index, kept, setting_.run);
    found.paths.insert(found.paths.end(), kept.begin(), kept.end());
    std::sort(found.paths.begin(), found.paths.end());
  }
  std::erase_if(found.paths, [](const Path& path) { return path.size() < 2; });
  if (found.paths != estimate.paths || found.paths.empty()) KeepIfBetter(found, estimate);
  if (effort != Effort::kLeftovers) estimate.searched_likelihood = estimate.log_likelihood;
}

void FittingLoop::KeepIfBetter(Estimate& found, Estimate& estimate) const {
  const double reached = Score(found);
  if (!(reached > estimate.log_likelihood) && !estimate.paths.empty()) return;
  estimate.paths = std::move(found.paths);
  estimate.gains = std::move(found.gains);
  estimate.of_object = std::move(found.of_object);
  estimate.log_likelihood = reached;
  estimate.at_peak = false;
}

void FittingLoop::Fit(Estimate& estimate, int most_steps) const {
  Model model = estimate.model;
  Model sized = estimate.model;
  double terms = 0;
  ParameterFit fit;
  setting_.run.Both(
      [&] {
        for (const Component* component : AllComponents())
          terms += component->Update(setting_, estimate, model);
      },
      [&] {
        if (!estimate.paths.empty()) fit = FitParameters(setting_, estimate, most_steps, sized);
      });
  if (!estimate.paths.empty()) {
    const auto from = DeclareParameters(setting_, estimate.observations(), estimate.scales, sized);
    const auto to = DeclareParameters(setting_, estimate.observations(), estimate.scales, model);
    HINDSIGHT_CHECK(from.size() == to.size());
    for (std::size_t i = 0; i < to.size(); ++i) *to[i].value = *from[i].value;
    terms -= fit.price;
    estimate.unsettled = std::move(fit.unsettled);
  }
  estimate.model = std::move(model);
  Bind(estimate);
  estimate.at_peak = fit.at_peak;
  for (const Component* component : AllComponents())
    terms += component->LateTerms(setting_, estimate);
  estimate.evidence = estimate.log_likelihood + terms - estimate.price_of_view;
  if (std::isnan(estimate.evidence)) estimate.evidence = -kInfinity;
}

void FittingLoop::Climb(Estimate& estimate, int most_rounds) const {
  // Per detection on a track, but at least a few nats.
  constexpr double kSettled = 0.01;
  // In so few, one greedy mistake can decide between two starts.
  constexpr Index kFewEnoughToAnneal = 250;
  // Fewer tracked detections cost little time, and may need many small steps.
  constexpr double kManyTracked = 1000;
  // A model that scores the tracks within this much of before, for each detection on them, would
  // find much the same ones.
  constexpr double kSameFit = 0.05;
  for (int round = 0; round < most_rounds && !setting_.run.Interrupted(); ++round) {
    const double before = estimate.evidence;
    const bool anneals =
        !estimate.paths.empty() && estimate.observations().size() < kFewEnoughToAnneal;
    const double tracked = estimate.CountTracked();
    const bool thrifty = tracked > kManyTracked;
    const double drift = std::abs(estimate.log_likelihood - estimate.searched_likelihood);
    if (!(thrifty && drift < kSameFit * tracked))
      Search(estimate, anneals ? Effort::kAnneal : Effort::kPass);
    if (thrifty && estimate.at_peak) return;
    Fit(estimate);
    if (estimate.paths.empty() ||
        estimate.evidence - before < 2 + kSettled * estimate.CountTracked())
      return;
  }
}

}  // namespace hindsight::internal

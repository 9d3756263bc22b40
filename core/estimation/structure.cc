#include "core/estimation/structure.h"

#include "core/estimation/given_values.h"

namespace hindsight::internal {
namespace {

using Tracks = Alternative::Tracks;

// Of an alternative's first fit, which has further to go than later ones.
constexpr int kFirstSteps = 4;

bool GroupsAlike(const Model& a, const Model& b) {
  return std::ranges::equal(a.sensors, b.sensors, [](const auto& x, const auto& y) {
    return x.second.cluster_radius == y.second.cluster_radius;
  });
}

FittingLoop::Effort EffortFor(Tracks tracks) {
  if (tracks == Tracks::kAnnealed) return FittingLoop::Effort::kAnneal;
  return tracks == Tracks::kExtended ? FittingLoop::Effort::kLeftovers : FittingLoop::Effort::kPass;
}

// Goes far enough to show whether it has a chance.
Estimate BeginTrial(const Setting& setting, const Estimate& incumbent,
                    const Alternative& alternative) {
  const FittingLoop loop(setting);
  Estimate trial = incumbent;
  trial.model = alternative.model;
  const auto slice =
      GroupsAlike(trial.model, incumbent.model)
          ? incumbent.slice
          : std::make_shared<const Slice>(incumbent.slice->ungrouped, trial.model, setting.run);
  if (alternative.tracks == Tracks::kFromScratch) {
    const Model base = WithGroupingOf(trial.model, setting.given);
    const Observations& grouped = *slice->grouped;
    return RaceStarts(setting, slice, base,
                      ListScales(grouped, base, MayStartAsDiffusion(grouped, base)), nullptr)
        .winner;
  }
  if (alternative.tracks == Tracks::kReplaced) trial.paths.clear();
  // A fit scores the tracks in the end, so only a search needs that now.
  if (slice == trial.slice) loop.Bind(trial, alternative.tracks != Tracks::kKept);
  loop.MoveTo(slice, trial);
  if (alternative.tracks != Tracks::kKept) {
    const bool had_tracks = !trial.paths.empty();
    const double before = trial.log_likelihood;
    loop.Search(trial, EffortFor(alternative.tracks));
    // It was offered for the tracks that it allows, and there are none.
    if (had_tracks && trial.log_likelihood == before && before < incumbent.log_likelihood) {
      trial.evidence = -kInfinity;
      return trial;
    }
  }
  loop.Fit(trial, kFirstSteps);
  return trial;
}

// Returns whether the incumbent's structure changed.
bool TryAlternatives(const Setting& setting, const std::vector<Alternative>& alternatives,
                     Estimate& incumbent) {
  const FittingLoop loop(setting);
  // About as much as one search differs from another.
  const double luck = 15 + 0.01 * incumbent.CountTracked();
  std::vector<Estimate> trials(alternatives.size());
  setting.run.ForEach(static_cast<int>(trials.size()), 1, [&](int i, int) {
    trials[i] = BeginTrial(setting, incumbent, alternatives[i]);
    // New tracks and their fit feed each other, so these get another round before they are judged.
    const double behind = incumbent.evidence - alternatives[i].log_prior_odds - trials[i].evidence;
    if (alternatives[i].tracks == Tracks::kReplaced) loop.Climb(trials[i], 2);
    if (alternatives[i].tracks == Tracks::kExtended && behind > 0 && behind < kInfinity) {
      trials[i].paths = incumbent.paths;
      loop.Bind(trials[i]);
      loop.Search(trials[i], FittingLoop::Effort::kLeftovers);
      loop.Fit(trials[i], 1);
    }
    if (alternatives[i].tracks == Tracks::kSearched && behind > 0 && behind < luck &&
        trials[i].paths != incumbent.paths)
      loop.Climb(trials[i], 1);
  });
  const auto best = std::ranges::max_element(trials, {}, &Estimate::evidence);
  const double odds = alternatives[best - trials.begin()].log_prior_odds;
  if (setting.run.Interrupted() || !(best->evidence + odds > incumbent.evidence)) return false;
  if (best->paths != incumbent.paths && best->slice == incumbent.slice &&
      best->evidence < incumbent.evidence + luck) {
    // The search is greedy, so better tracks may be luck that the present model could share.
    Estimate same_tracks = incumbent;
    same_tracks.paths = best->paths;
    loop.Bind(same_tracks);
    loop.Fit(same_tracks, 1);
    if (same_tracks.evidence >= best->evidence + odds) {
      if (same_tracks.evidence > incumbent.evidence) incumbent = std::move(same_tracks);
      return false;
    }
  }
  incumbent = std::move(*best);
  loop.Climb(incumbent, 1);
  return true;
}

bool CalibrateOne(const Setting& setting, const Component& component, Estimate& estimate) {
  Model model = estimate.model;
  const bool changed = !estimate.paths.empty() && component.Calibrate(setting, estimate, model);
  estimate.model = std::move(model);
  if (!changed) return false;
  const FittingLoop loop(setting);
  loop.Bind(estimate);
  estimate.evidence = -kInfinity;
  loop.Climb(estimate, 2);
  return true;
}

}  // namespace

bool MayStartAsDiffusion(const Observations& observations, const Model& given) {
  return MotionIsFree(given) && given.motion.kind == Motion::kConstantVelocity &&
         !given.motion.diffusion && !given.motion.speed && !given.motion.vertical_speed &&
         std::ranges::none_of(observations.sensors,
                              [](const SensorInfo& sensor) { return sensor.has_velocity; });
}

void Calibrate(const Setting& setting, Estimate& estimate) {
  for (const Component* component : AllComponents()) CalibrateOne(setting, *component, estimate);
}

Estimate ChooseStructure(const Setting& setting, RaceResult race,
                         absl::FunctionRef<void(const Estimate&)> improved) {
  constexpr int kMostChangesEach = 2;
  constexpr double kLeastGainToGoOn = 20;  // A second change seldom gains more than the first.
  Estimate& estimate = race.winner;
  for (const Component* const& component : AllComponents()) {
    if (setting.run.Interrupted()) break;
    if (component->CalibratesFirst() && CalibrateOne(setting, *component, estimate))
      improved(estimate);
    for (int change = 0; change < kMostChangesEach && !setting.run.Interrupted(); ++change) {
      if (estimate.paths.empty() && component != AllComponents().front()) break;
      const std::vector<Alternative> alternatives = component->Offer(setting, estimate, race.field);
      const double before = estimate.evidence;
      if (alternatives.empty() || !TryAlternatives(setting, alternatives, estimate)) break;
      improved(estimate);
      if (estimate.evidence - before < kLeastGainToGoOn) break;
    }
  }
  for (const Component* component : AllComponents()) {
    const MotionModel& motion = estimate.model.motion;
    if (!component->OffersAgain() || setting.run.Interrupted() || estimate.paths.empty() ||
        (motion.behaviours.empty() && !motion.degrees_of_freedom))
      continue;
    const std::vector<Alternative> alternatives = component->Offer(setting, estimate, race.field);
    if (!alternatives.empty() && TryAlternatives(setting, alternatives, estimate))
      improved(estimate);
  }
  return std::move(estimate);
}

}  // namespace hindsight::internal

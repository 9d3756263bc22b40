#include "core/estimation/trial.h"

#include "core/estimation/given_values.h"
#include "core/estimation/structure.h"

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
  if (tracks == Tracks::kAnnealed) return FittingLoop::Effort::kReheat;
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
                      ListScales(grouped, base, MayStartAsDiffusion(grouped, base), setting.run),
                      nullptr)
        .winner;
  }
  if (alternative.tracks == Tracks::kReplaced) trial.paths.clear();
  // A fit scores the tracks in the end, so only a search needs that now.
  if (slice == trial.slice) loop.Bind(trial, alternative.tracks != Tracks::kKept);
  loop.MoveTo(slice, trial);
  if (alternative.tracks != Tracks::kKept && !setting.run.Interrupted()) {
    const bool had_tracks = !trial.paths.empty();
    const double before = trial.log_likelihood;
    loop.Search(trial, EffortFor(alternative.tracks));
    // It was offered for the tracks that it allows, and there are none.
    if (had_tracks && trial.log_likelihood == before && before < incumbent.log_likelihood) {
      trial.evidence = -kInfinity;
      return trial;
    }
  }
  if (!setting.run.Interrupted()) loop.Fit(trial, kFirstSteps);
  return trial;
}

// About as much as one search differs from another.
double LuckOfSearch(const Estimate& estimate) { return 15 + 0.01 * estimate.CountTracked(); }

}  // namespace

std::optional<Challenger> TryAlternatives(const Setting& setting,
                                          const std::vector<Alternative>& alternatives,
                                          const Estimate& incumbent) {
  if (alternatives.empty()) return std::nullopt;
  const FittingLoop loop(setting);
  const double luck = LuckOfSearch(incumbent);
  std::vector<Estimate> trials(alternatives.size());
  setting.run.ForEach(static_cast<int>(trials.size()), 1, [&](int i, int) {
    if (!setting.run.Interrupted()) trials[i] = BeginTrial(setting, incumbent, alternatives[i]);
    if (setting.run.Interrupted()) return;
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
  if (setting.run.Interrupted() || !(best->evidence + odds > incumbent.evidence))
    return std::nullopt;
  return Challenger{std::move(*best), odds};
}

bool Adopt(const Setting& setting, Challenger challenger, Estimate& incumbent) {
  const FittingLoop loop(setting);
  Estimate best = std::move(challenger.estimate);
  const double odds = challenger.log_prior_odds;
  if (best.paths != incumbent.paths && best.slice == incumbent.slice &&
      best.evidence < incumbent.evidence + LuckOfSearch(incumbent)) {
    // The search is greedy, so better tracks may be luck that the present model could share.
    Estimate same_tracks = incumbent;
    same_tracks.paths = best.paths;
    loop.Bind(same_tracks);
    loop.Fit(same_tracks, 1);
    if (same_tracks.evidence >= best.evidence + odds) {
      if (same_tracks.evidence > incumbent.evidence) incumbent = std::move(same_tracks);
      return false;
    }
  }
  incumbent = std::move(best);
  loop.Climb(incumbent, 1);
  return true;
}

}  // namespace hindsight::internal

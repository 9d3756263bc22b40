#include "core/search/exact/hisp/hisp_proposal.h"

namespace hindsight::internal::exact {
namespace {

using Totals = std::span<const double>;

void AddWeight(std::vector<double>& totals, double weight) {
  totals.push_back(totals.back() + weight);
}

int DrawOutcome(Totals totals, Random& random) {
  const double point = random.Uniform() * totals.back();
  return static_cast<int>(std::ranges::lower_bound(totals, point) - totals.begin()) - 1;
}

double ChanceOfOutcome(Totals totals, int outcome) {
  return (totals[outcome + 1] - totals[outcome]) / totals.back();
}

// No more paths can be removed than there are.
Totals Truncated(Totals removal_totals, const TrackSet& tracks) {
  return removal_totals.first(std::min(tracks.size(), kMostPaths) + 2);
}

}  // namespace

HispProposal::HispProposal(StepFinder& finder, const Consistency& consistency,
                           const ChainOptions& options, RunControl& run)
    : consistency_(consistency),
      filter_(finder, consistency, options.consistency_threshold),
      paths_(finder.problem().observations.size() + kMostPaths),
      starts_(finder.problem().observations.size()) {
  double poisson = 1;
  for (int count = 0; count <= kMostPaths; ++count) {
    AddWeight(removal_totals_, poisson);
    poisson *= options.reassignment_rate / (count + 1);
  }
  AddWeight(change_totals_, options.fewer_paths_weight);
  AddWeight(change_totals_, options.same_paths_weight);
  AddWeight(change_totals_, options.more_paths_weight);
  WeighFreshStarts(finder.problem(), run);
}

// The marginal consistency. It is at least the credibility of a track with that detection alone,
// or such tracks could neither appear nor be removed.
void HispProposal::WeighFreshStarts(const Problem& problem, RunControl& run) {
  constexpr double kLeastLogCredibility = -20;
  std::vector<double> marginals(problem.observations.size());
  for (Index d = 0; d < problem.observations.size(); ++d) {
    if (d % 4096 == 0 && run.Interrupted()) return;
    const double alone = problem.credibilities.first[d] + problem.detection.log_death();
    marginals[d] = std::exp(std::clamp(alone, kLeastLogCredibility, 0.0));
    for (const Neighbour& next : consistency_.After(d)) {
      marginals[d] = std::max<double>(marginals[d], next.consistency);
    }
  }
  const MaxEntropy distribution(marginals);
  fresh_totals_.reserve(marginals.size() + 1);
  for (const double marginal : marginals) AddWeight(fresh_totals_, distribution.Chance(marginal));
}

double HispProposal::Draw(const TrackSet& tracks, Random& random, Move& move) {
  const int removals = DrawOutcome(Truncated(removal_totals_, tracks), random);
  const int additions = removals == 0 ? 1 : removals - 1 + DrawOutcome(change_totals_, random);
  Few<Index> starts;
  if (additions > kMostPaths || !DrawRemoved(tracks, removals, random, move.removed) ||
      !DrawStarts(tracks, move.removed, additions, random, starts)) {
    return -kInfinity;
  }
  const double log_growth = filter_.Draw(
      starts, [&](Index d) { return tracks.IsFree(d, move.removed); }, random, move.added);
  if (log_growth == -kInfinity) return -kInfinity;
  for (const PathView path : move.added) {
    const TrackId owner = tracks.OwnerOf(path.front());
    if (owner != kNone && std::ranges::equal(path, tracks[owner].path)) return -kInfinity;
  }
  return log_growth + LogChanceOfChoices(tracks, move.removed, starts);
}

double HispProposal::Replay(const TrackSet& tracks, const Move& move) {
  Few<Index> starts;
  for (const PathView path : move.added) starts.push_back(path.front());
  if (!starts.empty()) OfferStartsNear(tracks, move.removed);
  const double log_choices = LogChanceOfChoices(tracks, move.removed, starts);
  if (log_choices == -kInfinity) return -kInfinity;
  return log_choices +
         filter_.Replay(move.added, [&](Index d) { return tracks.IsFree(d, move.removed); });
}

bool HispProposal::DrawRemoved(const TrackSet& tracks, int count, Random& random,
                               Few<TrackId>& removed) {
  if (count > 0) removed.push_back(tracks.Pick(random));
  if (count <= 1) return true;
  OfferPathsNear(tracks, removed[0]);
  if (!paths_.Draw(count - 1, random, removed)) return false;
  SortByFirstDetection(tracks, removed);
  return true;
}

bool HispProposal::DrawStarts(const TrackSet& tracks, TrackIds removed, int count, Random& random,
                              Few<Index>& starts) {
  if (count == 0) return true;
  if (removed.empty()) {
    // Drawn among all detections, since levelling the free ones would cost the whole window.
    starts.push_back(DrawOutcome(fresh_totals_, random));
    return tracks.OwnerOf(starts[0]) == kNone;
  }
  OfferStartsNear(tracks, removed);
  if (!starts_.Draw(count, random, starts)) return false;
  std::ranges::sort(starts);
  return true;
}

void HispProposal::OfferPathsNear(const TrackSet& tracks, TrackId anchor) {
  paths_.Clear();
  for (const Index d : tracks[anchor].path) {
    for (const auto side : {consistency_.Before(d), consistency_.After(d)}) {
      for (const Neighbour& neighbour : side) {
        const TrackId owner = tracks.OwnerOf(neighbour.detection);
        if (owner != kNone && owner != anchor) paths_.Offer(owner, neighbour.consistency);
      }
    }
  }
}

void HispProposal::OfferStartsNear(const TrackSet& tracks, TrackIds removed) {
  starts_.Clear();
  for (const TrackId id : removed) {
    for (const Index d : tracks[id].path) {
      starts_.Offer(d, 1);
      for (const auto [earlier, consistency] : consistency_.Before(d)) {
        if (tracks.IsFree(earlier, removed)) starts_.Offer(earlier, consistency);
      }
    }
  }
}

double HispProposal::LogChanceOfChoices(const TrackSet& tracks, const Few<TrackId>& removed,
                                        const Few<Index>& starts) {
  const int removals = static_cast<int>(removed.size());
  const double count_chance = ChanceOfOutcome(Truncated(removal_totals_, tracks), removals);
  if (removals == 0) return std::log(count_chance * ChanceOfOutcome(fresh_totals_, starts[0]));
  const int change = static_cast<int>(starts.size()) - removals;
  return std::log(count_chance * ChanceOfOutcome(change_totals_, change + 1) *
                  ChanceOfRemoved(tracks, removed)) +
         std::log(starts_.Chance(starts));
}

// Any of the paths may have been the one that was drawn first.
double HispProposal::ChanceOfRemoved(const TrackSet& tracks, const Few<TrackId>& removed) {
  if (removed.size() == 1) return 1.0 / tracks.size();
  double sum = 0;
  for (std::size_t anchor = 0; anchor < removed.size(); ++anchor) {
    Few<TrackId> others = removed;
    others.erase(others.begin() + anchor);
    OfferPathsNear(tracks, removed[anchor]);
    sum += paths_.Chance(others);
  }
  return sum / tracks.size();
}

}  // namespace hindsight::internal::exact

#include "core/search/exact/chain/intervals.h"

namespace hindsight::internal::exact {

double IntervalProposal::Weigh(TrackIds arriving, TrackIds leaving, double rho, Random* random) {
  double log_chance = 0;
  for (std::size_t i = 0; i < arriving.size(); ++i) {
    Hypothesis& track = tracks_[arriving[i]];
    ListBirths(track, arriving.first(i), leaving);
    log_chance += Choose(track.birth, rho, random);
    ListEnds(track);
    log_chance += Choose(track.end, rho, random);
  }
  return log_chance;
}

void IntervalProposal::ListBirths(const Hypothesis& track, TrackIds arrived, TrackIds leaving) {
  const std::optional<int> cap = problem_.model.max_births_per_scan;
  const auto has_room = [&](int scan) {
    const auto born_then = [&](TrackId id) { return tracks_[id].birth.scan == scan; };
    return !cap || tracks_.BirthsAt(scan) + std::ranges::count_if(arrived, born_then) -
                           std::ranges::count_if(leaving, born_then) <
                       *cap;
  };
  options_.clear();
  const int first = problem_.observations.scan_of[track.path.front()];
  double unseen = 0;
  for (int scan = first; scan >= std::max(0, first - kLongestLag); --scan) {
    if (scan < first) unseen += problem_.detection.BeforeFirst(scan);
    if (has_room(scan)) options_.push_back({scan, unseen});
  }
}

void IntervalProposal::ListEnds(const Hypothesis& track) {
  const Observations& observations = problem_.observations;
  const DetectionProbability& detection = problem_.detection;
  const int last = observations.scan_of[track.path.back()];
  const int final_scan = observations.scan_count() - 1;
  options_.clear();
  double unseen = 0;
  for (int scan = last; scan <= std::min(final_scan, last + kLongestLag); ++scan) {
    if (detection.asynchronous()) {
      unseen =
          detection.clock().AtLeast(observations.scans[scan].time - observations.scans[last].time);
    } else if (scan > last) {
      unseen += detection.Miss(track.motion, last, scan);
    }
    options_.push_back({scan, scan < final_scan ? unseen + detection.log_death() : unseen});
  }
  if (options_.back().scan < final_scan) {
    options_.push_back({final_scan, detection.ToTheEnd(track.motion, last)});
  }
}

double IntervalProposal::Choose(Bound& bound, double rho, Random* random) {
  choice_.Clear();
  for (const Bound& option : options_) choice_.Add(rho * option.log_credibility);
  if (!choice_.Settle()) return -kInfinity;
  if (random != nullptr) bound = options_[choice_.Draw(*random)];
  const auto chosen = std::ranges::find(options_, bound.scan, &Bound::scan);
  if (chosen == options_.end()) return -kInfinity;
  return choice_.LogChance(static_cast<int>(chosen - options_.begin()));
}

}  // namespace hindsight::internal::exact

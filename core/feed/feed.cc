#include "hindsight/feed.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "core/base/matching.h"
#include "core/feed/continuation.h"
#include "core/geometry/space.h"

namespace hindsight {
namespace {

double LastTimeOf(const Track& track) { return track.points.back().time; }

// Pairs of an index into `earlier` and one into `later`.
std::vector<internal::WeightedPair> MatchFeedTracks(const std::vector<const Track*>& earlier,
                                                    const std::vector<Track>& later,
                                                    const internal::Continuation& continuation) {
  double until = -std::numeric_limits<double>::infinity();
  std::vector<internal::Bounds> reaches;
  reaches.reserve(earlier.size());
  for (const Track* track : earlier) {
    until = std::max(until, LastTimeOf(*track));
    reaches.push_back(continuation.ReachOf(*track));
  }
  std::vector<internal::Bounds> starts;
  starts.reserve(later.size());
  for (const Track& track : later) starts.push_back(continuation.StartOf(track, until));

  std::vector<internal::WeightedPair> pairs;
  internal::ForEachMeeting(reaches, starts, [&](int i, int j) {
    if (later[j].points.empty()) return;
    const double weight = continuation.Weigh(*earlier[i], later[j]);
    if (weight > 0) pairs.push_back({i, j, weight});
  });
  return internal::HeaviestMatching(std::move(pairs));
}

// Gives the tracks these ids, and new ones where that is 0.
void RenumberTracks(const std::vector<std::int64_t>& ids, std::int64_t& next_id, Result& result) {
  std::map<std::int64_t, std::int64_t> renamed;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    std::int64_t& id = result.tracks[i].id;
    std::int64_t& feed_id = renamed[id];
    id = feed_id = ids[i] != 0 ? ids[i] : next_id++;
  }
  for (PossibleSwap& swap : result.possible_swaps) {
    swap.first_track = renamed[swap.first_track];
    swap.second_track = renamed[swap.second_track];
  }
}

Track FeedTailOf(const Track& track) {
  const auto kept = std::min<std::ptrdiff_t>(track.points.size(), kMaxFeedTrackPoints);
  Track tail{.id = track.id, .points = {track.points.end() - kept, track.points.end()}};
  for (TrackPoint& point : tail.points) {
    point.time_label.clear();
    point.link.reset();
  }
  return tail;
}

}  // namespace

FeedState ContinueFeed(const FeedState& state, Result& result) {
  if (result.tracks.empty()) return state;
  std::vector<const Track*> earlier;
  for (const Track& track : state.tracks) {
    if (state.frame == result.frame && !track.points.empty()) earlier.push_back(&track);
  }

  const internal::Continuation continuation(result);
  std::vector<std::int64_t> ids(result.tracks.size());
  for (const internal::WeightedPair& pair : MatchFeedTracks(earlier, result.tracks, continuation)) {
    ids[pair.right] = std::exchange(earlier[pair.left], nullptr)->id;
  }
  FeedState next{.next_track_id = state.next_track_id, .frame = result.frame};
  RenumberTracks(ids, next.next_track_id, result);

  double start = std::numeric_limits<double>::infinity();
  for (const Track& track : result.tracks) {
    if (track.points.empty()) continue;
    start = std::min(start, track.points.front().time);
    next.tracks.push_back(FeedTailOf(track));
  }
  // An object that this window missed may come back in the next.
  for (const Track* missed : earlier) {
    if (missed && LastTimeOf(*missed) + continuation.Patience(*missed) >= start) {
      next.tracks.push_back(*missed);
    }
  }
  if (next.tracks.size() > kMaxFeedTracks) {
    std::ranges::stable_sort(next.tracks, std::greater<>(), LastTimeOf);
    next.tracks.resize(kMaxFeedTracks);
  }
  return next;
}

}  // namespace hindsight

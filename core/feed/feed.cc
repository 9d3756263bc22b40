#include "hindsight/feed.h"

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/matching.h"
#include "core/feed/continuation.h"
#include "core/feed/renumber.h"
#include "core/geometry/space.h"

namespace hindsight {
namespace {

using internal::Continuation;

// Tracks are predicted across a gap of up to this many windows' lengths.
constexpr double kLongestGapInWindows = 2.5;

// A window that comes late sees whole tracks, so a few points of its successor's are enough.
constexpr std::ptrdiff_t kFeedHeadPoints = 4;

double LastTimeOf(const Track& track) { return track.points.back().time; }
double LengthOf(const TimeSpan& span) { return span.last - span.first; }

void Widen(std::optional<TimeSpan>& span, double time) {
  span = span ? TimeSpan{std::min(span->first, time), std::max(span->last, time)}
              : TimeSpan{time, time};
}

std::optional<TimeSpan> SpanOfTracks(const std::vector<Track>& tracks) {
  std::optional<TimeSpan> span;
  for (const Track& track : tracks) {
    for (const TrackPoint& point : track.points) Widen(span, point.time);
  }
  return span;
}

// Fills the zeros of `ids` with the ids of those of `ends` that the tracks of `later` continue.
void InheritIds(const std::vector<Track>& ends, const std::vector<Track>& later,
                const Continuation& continuation, std::vector<std::int64_t>& ids) {
  const std::set<std::int64_t> taken(ids.begin(), ids.end());
  std::vector<const Track*> earlier;
  double until = -std::numeric_limits<double>::infinity();
  std::vector<internal::Bounds> reaches;
  for (const Track& track : ends) {
    if (track.points.empty() || taken.contains(track.id)) continue;
    earlier.push_back(&track);
    until = std::max(until, LastTimeOf(track));
    reaches.push_back(continuation.ReachOf(track));
  }
  std::vector<internal::Bounds> starts;
  starts.reserve(later.size());
  for (const Track& track : later) starts.push_back(continuation.StartOf(track, until));

  std::vector<internal::WeightedPair> pairs;
  internal::ForEachMeeting(reaches, starts, [&](int i, int j) {
    if (later[j].points.empty() || ids[j] != 0) return;
    const double weight = continuation.Weigh(*earlier[i], later[j]);
    if (weight > 0) pairs.push_back({i, j, weight});
  });
  for (const auto& pair : internal::HeaviestMatching(std::move(pairs))) {
    ids[pair.right] = earlier[pair.left]->id;
  }
}

// With time running backwards, a window's successor is matched as its predecessor is.
std::vector<Track> ReversedInTime(std::vector<Track> tracks) {
  for (Track& track : tracks) {
    std::ranges::reverse(track.points);
    for (TrackPoint& point : track.points) {
      point.time = -point.time;
      for (double& rate : point.velocity) rate = -rate;
      const std::size_t axes = point.position.size();
      const std::size_t size = axes + point.velocity.size();
      for (std::size_t i = 0; size > 0 && i < point.covariance.size(); ++i) {
        if ((i / size < axes) != (i % size < axes)) point.covariance[i] = -point.covariance[i];
      }
    }
  }
  return tracks;
}

Track PartOfTrack(const Track& track, std::ptrdiff_t first, std::ptrdiff_t count) {
  const auto begin = track.points.begin() + first;
  Track part{.id = track.id, .points = {begin, begin + count}};
  for (TrackPoint& point : part.points) {
    point.time_label.clear();
    point.link.reset();
    point.other_detections.clear();
  }
  return part;
}

FeedWindow EndsOf(const Result& result, const TimeSpan& span) {
  FeedWindow ends{.span = span};
  for (const Track& track : result.tracks) {
    const std::ptrdiff_t size = std::ssize(track.points);
    if (size == 0) continue;
    const auto kept = std::min<std::ptrdiff_t>(size, kMaxFeedTrackPoints);
    ends.tails.push_back(PartOfTrack(track, size - kept, kept));
    if (ends.heads.size() == kMaxFeedTracks) continue;
    ends.heads.push_back(PartOfTrack(track, 0, std::min(size, kFeedHeadPoints)));
  }
  return ends;
}

// The latest to arrive first.
std::vector<FeedWindow> RememberedWindows(const FeedState& state) {
  std::vector<FeedWindow> windows = state.earlier;
  if (const auto span = state.span ? state.span : SpanOfTracks(state.tracks)) {
    windows.insert(windows.begin(), {*span, state.heads, state.tracks});
  }
  return windows;
}

// The remembered windows next to a new one in time, and how long nobody looked in between.
struct FeedNeighbours {
  const FeedWindow* before = nullptr;
  const FeedWindow* after = nullptr;
  double gap_before = 0;
  double gap_after = 0;
};

FeedNeighbours FindFeedNeighbours(const std::vector<FeedWindow>& windows, const TimeSpan& span,
                                  const Result& result) {
  const Continuation adjoining(result, 0);
  FeedNeighbours found;
  for (const FeedWindow& window : windows) {
    const bool before = window.span.first <= span.first || window.span.last <= span.last;
    const double gap =
        std::max(0.0, before ? span.first - window.span.last : window.span.first - span.last);
    const bool awaited = std::ranges::any_of(window.tails, [&](const Track& tail) {
      return !tail.points.empty() && gap <= adjoining.Patience(tail);
    });
    const double length = std::max(LengthOf(span), LengthOf(window.span));
    if (!awaited && gap > kLongestGapInWindows * length) continue;
    if (before && (!found.before || window.span.last > found.before->span.last)) {
      found.before = &window;
      found.gap_before = gap;
    } else if (!before && (!found.after || window.span.first < found.after->span.first)) {
      found.after = &window;
      found.gap_after = gap;
    }
  }
  return found;
}

void WarnOfPlaceInFeed(const FeedWindow& last, const FeedNeighbours& neighbours,
                       const TimeSpan& span, double point_interval, Result& result) {
  if (!neighbours.before && !neighbours.after) {
    const bool later = span.first > last.span.last;
    result.warnings.push_back(absl::StrCat(
        "This window lies ", later ? span.first - last.span.last : last.span.first - span.last,
        later ? " after" : " before",
        " the feed's last, too far to continue its tracks, so all ids are new. Check the clock. "
        "The feed still remembers its earlier tracks."));
  } else if (neighbours.after) {
    result.warnings.emplace_back(
        "This window came out of order: the feed already has a later one. Its tracks were joined "
        "to those on either side.");
  } else if (neighbours.gap_before > std::max(LengthOf(span) / 2, 3 * point_interval)) {
    result.warnings.push_back(absl::StrCat(
        "The feed has a gap of ", neighbours.gap_before,
        " before this window, as if one were missing or had failed. Ids were carried across it by "
        "prediction, and are less sure."));
  }
}

// An object that this window missed may come back in the next.
void KeepMissedTracks(const FeedWindow& before, const Continuation& continuation,
                      FeedWindow& window) {
  std::set<std::int64_t> seen;
  for (const Track& track : window.tails) seen.insert(track.id);
  for (const Track& track : before.tails) {
    if (track.points.empty() || seen.contains(track.id)) continue;
    if (LastTimeOf(track) + continuation.Patience(track) >= window.span.first) {
      window.tails.push_back(track);
    }
  }
}

// A window without tracks only shows that the feed went on looking.
FeedState PassEmptyWindow(FeedState state, const TimeSpan& span, Result& result) {
  if (span.first == span.last) {
    result.warnings.emplace_back(
        "A window of one scan cannot hold a track. Send longer windows, or stream the scans into "
        "the feed with `hindsight send`.");
  }
  if (state.span && span.last > state.span->last &&
      span.first - state.span->last <= LengthOf(span)) {
    state.span = {span.last - std::max(LengthOf(*state.span), LengthOf(span)), span.last};
  }
  return state;
}

}  // namespace

std::optional<TimeSpan> SpanOf(const Window& window) {
  std::optional<TimeSpan> span;
  for (const Scan& scan : window.scans) Widen(span, scan.time);
  return span;
}

FeedState ContinueFeed(const FeedState& state, const TimeSpan& span, Result& result) {
  if (result.tracks.empty()) return PassEmptyWindow(state, span, result);
  std::vector<FeedWindow> windows = RememberedWindows(state);
  if (state.frame != result.frame && !windows.empty()) {
    windows.clear();
    result.warnings.emplace_back(
        "This window is in another frame than the feed's last, so all ids are new.");
  }
  const FeedNeighbours neighbours = FindFeedNeighbours(windows, span, result);
  const Continuation forwards(result, neighbours.gap_before);
  std::vector<std::int64_t> ids(result.tracks.size());
  if (neighbours.before) InheritIds(neighbours.before->tails, result.tracks, forwards, ids);
  if (neighbours.after) {
    InheritIds(ReversedInTime(neighbours.after->heads), ReversedInTime(result.tracks),
               Continuation(result, neighbours.gap_after), ids);
  }
  if (!windows.empty()) {
    WarnOfPlaceInFeed(windows.front(), neighbours, span, forwards.point_interval(), result);
  }
  FeedState next{.next_track_id = state.next_track_id, .frame = result.frame, .span = span};
  internal::RenumberTracks(ids, next.next_track_id, result);

  FeedWindow ends = EndsOf(result, span);
  if (neighbours.before) KeepMissedTracks(*neighbours.before, Continuation(result, 0), ends);
  if (ends.tails.size() > kMaxFeedTracks) {
    std::ranges::stable_sort(ends.tails, std::greater<>(), LastTimeOf);
    ends.tails.resize(kMaxFeedTracks);
  }
  next.tracks = std::move(ends.tails);
  next.heads = std::move(ends.heads);
  next.model = result.model;
  windows.resize(std::min(windows.size(), kMaxEarlierFeedWindows));
  next.earlier = std::move(windows);
  return next;
}

FeedState ContinueFeed(const FeedState& state, Result& result) {
  if (result.tracks.empty()) return state;
  return ContinueFeed(state, SpanOfTracks(result.tracks).value_or(TimeSpan()), result);
}

}  // namespace hindsight

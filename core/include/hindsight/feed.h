// Carries track ids from one window of a feed to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

inline constexpr std::size_t kMaxFeedTracks = 100'000;
inline constexpr std::size_t kMaxFeedTrackPoints = 16;

inline constexpr std::size_t kMaxEarlierFeedWindows = 2;

// The times of a window's first and last scans.
struct TimeSpan {
  double first = 0;
  double last = 0;

  bool operator==(const TimeSpan&) const = default;
};

// Unset for a window with no scans.
std::optional<TimeSpan> SpanOf(const Window& window);

// The two ends of a window's tracks, by which its neighbours in time are joined to it.
struct FeedWindow {
  TimeSpan span;
  std::vector<Track> heads;
  std::vector<Track> tails;

  bool operator==(const FeedWindow&) const = default;
};

// All that a feed remembers between windows. A default one starts a feed.
struct FeedState {
  // Ids from here up have not been used. No id is ever given to a second object.
  std::int64_t next_track_id = 1;

  // Of `tracks`. A window in another frame continues none of them.
  Frame frame = Frame::kCartesian;

  // The tracks that a later window may continue, each with its id and its last points only.
  std::vector<Track> tracks;

  // Of the window that left `tracks`: its times, and the first points of its tracks.
  std::optional<TimeSpan> span = {};
  std::vector<Track> heads = {};

  // The windows that came before that one, the latest first. They serve a window that comes out of
  // order, or after one with a wrong clock.
  std::vector<FeedWindow> earlier = {};

  // The model of the last window that had tracks, for Options::warm_start.
  std::optional<Model> model = {};

  bool operator==(const FeedState&) const = default;
};

// Gives each track of `result` the id of the track of `state` that it continues, or else a new id,
// and returns the state for the next window. For a snapshot, discard what is returned.
//
// Windows may overlap or only adjoin. Tracks are matched one to one by where they agree at the
// times that they share, and otherwise by prediction across the gap. Detection ids play no part.
// A window is joined to its neighbours in time, whatever order they came in, and across up to two
// missing windows. Gaps, disorder and jumps of the clock add to `result.warnings`.
FeedState ContinueFeed(const FeedState& state, const TimeSpan& span, Result& result);

// The same for a window that is taken to span just its tracks.
FeedState ContinueFeed(const FeedState& state, Result& result);

// Keeps the points, doubts and possible swaps in [from, until), and the tracks that have any
// points.
void KeepTimes(double from, double until, Result& result);

}  // namespace hindsight

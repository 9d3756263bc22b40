// Carries track ids from one window of a feed to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

inline constexpr std::size_t kMaxFeedTracks = 100'000;
inline constexpr std::size_t kMaxFeedTrackPoints = 16;

// All that a feed remembers between windows. A default one starts a feed.
struct FeedState {
  // Ids from here up have not been used. No id is ever given to a second object.
  std::int64_t next_track_id = 1;

  // Of `tracks`. A window in another frame continues none of them.
  Frame frame = Frame::kCartesian;

  // The tracks that a later window may continue, each with its id and its last points only.
  std::vector<Track> tracks;

  bool operator==(const FeedState&) const = default;
};

// Gives each track of `result` the id of the track of `state` that it continues, or else a new id,
// and returns the state for the next window. For a snapshot, discard what is returned.
//
// Windows may overlap or only adjoin. Tracks are matched one to one by where they agree at the
// times that they share, and otherwise by prediction across the gap. Detection ids play no part.
FeedState ContinueFeed(const FeedState& state, Result& result);

}  // namespace hindsight

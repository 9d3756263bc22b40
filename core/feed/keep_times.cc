#include <set>

#include "hindsight/feed.h"

namespace hindsight {

void KeepTimes(double from, double until, Result& result) {
  const auto outside = [&](const auto& item) { return item.time < from || item.time >= until; };
  for (Track& track : result.tracks) std::erase_if(track.points, outside);
  std::erase_if(result.tracks, [](const Track& track) { return track.points.empty(); });
  std::set<std::int64_t> left;
  for (const Track& track : result.tracks) left.insert(track.id);
  for (Track& track : result.tracks) {
    std::erase_if(track.identity_doubts, [&](const IdentityDoubt& doubt) {
      return outside(doubt) || !left.contains(doubt.other_track.value_or(track.id));
    });
  }
  std::erase_if(result.possible_swaps, [&](const PossibleSwap& swap) {
    return outside(swap) || !left.contains(swap.first_track) || !left.contains(swap.second_track);
  });
}

}  // namespace hindsight

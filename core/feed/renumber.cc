#include "core/feed/renumber.h"

#include <map>

namespace hindsight::internal {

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
  for (Track& track : result.tracks) {
    for (IdentityDoubt& doubt : track.identity_doubts) {
      if (doubt.other_track) doubt.other_track = renamed[*doubt.other_track];
    }
  }
}

}  // namespace hindsight::internal

// Giving a result's tracks the ids of a feed.
#pragma once

#include <cstdint>
#include <vector>

#include "hindsight/result.h"

namespace hindsight::internal {

// Gives the tracks these ids, and new ones where that is 0. Swaps and doubts follow.
void RenumberTracks(const std::vector<std::int64_t>& ids, std::int64_t& next_id, Result& result);

}  // namespace hindsight::internal

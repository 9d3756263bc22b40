// Every feasible set of tracks of a tiny window, and its credibility.
#pragma once

#include <cstdint>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/filter/problem.h"
#include "core/search/exact/chain/track_set.h"

namespace hindsight::internal::exact {

// Hashes of a set of tracks: of its paths alone, and of the paths with their intervals.
using StateKey = std::pair<std::uint64_t, std::uint64_t>;
StateKey KeyOf(const TrackSet& tracks);

// log Π, less that of no tracks.
absl::flat_hash_map<StateKey, double> EnumerateTrackSets(const Problem& problem);

}  // namespace hindsight::internal::exact

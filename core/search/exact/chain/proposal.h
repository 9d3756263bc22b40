// Φ: how a chain proposes to change its paths.
#pragma once

#include <span>

#include "absl/container/inlined_vector.h"
#include "core/search/exact/chain/track_set.h"
#include "core/search/exact/neighbours/filter_bank.h"

namespace hindsight::internal::exact {

using PathView = std::span<const Index>;

template <class T>
using Few = absl::InlinedVector<T, kMostPaths>;

// Both lists are in order of first detection, and no path is in both.
struct Move {
  Few<TrackId> removed;
  Few<PathView> added;
};

class Proposal {
 public:
  virtual ~Proposal() = default;

  // Fills in an empty move and returns the log of its chance, or −∞ if the draw came to nothing.
  // The added paths last until the next call of either method.
  virtual double Draw(const TrackSet& tracks, Random& random, Move& move) = 0;

  // The log of the chance that Draw() gives this move, which is one that it gave or the reverse.
  virtual double Replay(const TrackSet& tracks, const Move& move) = 0;
};

inline void SortByFirstDetection(const TrackSet& tracks, Few<TrackId>& ids) {
  std::ranges::sort(ids, {}, [&](TrackId id) { return tracks[id].path.front(); });
}

}  // namespace hindsight::internal::exact

// Samples of the posterior over associations.
#pragma once

#include <vector>

#include "core/posterior/rivals.h"

namespace hindsight::internal {

// Only the detections in doubt have entries. The others keep the best association's links.
struct Samples {
  // In place of a next detection, for one that is on no track.
  static constexpr Index kAlone = -2;

  bool InDoubt(Index detection) const { return row_of[detection] != kNone; }

  // kNone at the end of a track.
  Index Next(Index detection, int sample) const {
    if (InDoubt(detection))
      return next[static_cast<std::size_t>(row_of[detection]) * count + sample];
    return best[detection].alone() ? kAlone : best[detection].next;
  }

  int count = 1;
  Links best;
  std::vector<int> row_of;
  std::vector<Index> next;
};

// Each ambiguous part is enumerated if it is small, and otherwise sampled by a reversible chain at
// temperature 1 that starts from the best association. Parts that the run has no time for keep
// that.
Samples SamplePosterior(const Problem& problem, const Paths& paths, const Rivals& rivals,
                        std::uint64_t seed, RunControl& run);

}  // namespace hindsight::internal

// Decides where annealing is still worth its time.
#pragma once

#include <vector>

#include "core/search/automatic/links.h"
#include "core/sensors/observations.h"

namespace hindsight::internal {

// A detection gets moves for `patience` cycles after the last improvement near it, and for some
// more where cycles keep ending in different places, as they do in a tangle. So effort follows
// difficulty, and one hard spot does not keep the whole window busy.
class ActiveSet {
 public:
  ActiveSet(const Observations& observations, const Links& links, int patience)
      : observations_(observations), links_(links), marks_(links.size()), patience_(patience) {}

  void Add(const std::vector<Index>& detections);

  // The detections to work on, in blocks that lie close together and so stay in the cache.
  // Empty once the search has converged.
  std::vector<std::vector<Index>> NextCycle();

  // What became of a part of the changes that the cycle made.
  void Improved(const std::vector<LinkChange>& part);
  void Undone(const std::vector<LinkChange>& part);

  // Drops all but the detections that this cycle improved.
  void KeepOnlyImproved();

 private:
  struct Mark {
    std::int16_t improved_in = 0;
    std::int16_t wanted_until = 0;
  };

  void Spread(const std::vector<LinkChange>& part, Mark mark);

  const Observations& observations_;
  const Links& links_;
  std::vector<Mark> marks_;
  int patience_;
  int cycle_ = 0;
};

}  // namespace hindsight::internal

// Which detections could follow which.
#pragma once

#include <span>
#include <vector>

#include "core/search/exact/neighbours/step_finder.h"

namespace hindsight::internal::exact {

struct Neighbour {
  Index detection;
  float consistency;
};

// f̂(z′ | z): the credibility that z′ is the next detection of an object first seen at z. With
// densities, it is the likelihood ratio of that against a false alarm, up to 1.
class Consistency {
 public:
  // Bounds memory, and the work of a move, in a crowd. The most consistent are kept.
  static constexpr int kMostNeighbours = 16;

  // Leaves out pairs below `threshold`, τ′. Unusable if the run was interrupted.
  Consistency(StepFinder& finder, double threshold, RunControl& run);

  // In time order.
  std::span<const Neighbour> After(Index detection) const {
    return {after_.data() + after_begin_[detection], after_.data() + after_begin_[detection + 1]};
  }

  std::span<const Neighbour> Before(Index detection) const {
    const std::size_t count = before_begin_[detection + 1] - before_begin_[detection];
    return {before_.data() + before_begin_[detection],
            std::min<std::size_t>(count, kMostNeighbours)};
  }

  // 0 unless `next` is among After(last).
  double Of(Index last, Index next) const;

 private:
  void FindSuccessors(StepFinder& finder, double threshold, RunControl& run);
  void ListPredecessors(RunControl& run);

  std::vector<Neighbour> after_, before_;
  std::vector<std::size_t> after_begin_, before_begin_;
};

}  // namespace hindsight::internal::exact

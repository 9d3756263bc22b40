// Reports that give exactly the position of an earlier one.
#pragma once

#include <vector>

#include "core/sensors/observations.h"

namespace hindsight::internal {

// A stale report lies outside any gate, so it has to be looked up instead.
class Repeats {
 public:
  Repeats() = default;
  explicit Repeats(const Observations& observations);

  // The nearest in time at the same place, or kNone.
  Index Of(Index detection, Direction direction) const {
    if (later_.empty()) return kNone;
    return direction == Direction::kForward ? later_[detection] : earlier_[detection];
  }

 private:
  std::vector<Index> later_, earlier_;
};

}  // namespace hindsight::internal

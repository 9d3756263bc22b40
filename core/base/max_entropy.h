// Sampling from a possibility function, by the maximum-entropy principle.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/base/random.h"

namespace hindsight::internal {

// The distribution of greatest entropy that is nowhere above `bounds`, once those are scaled to a
// maximum of 1. It is min(bound, level), with the level at which that sums to 1.
class MaxEntropy {
 public:
  explicit MaxEntropy(std::span<const double> bounds);

  // Where every bound is 0 nothing is possible, and nothing is drawn.
  bool empty() const { return top_ == 0; }

  double Chance(double bound) const { return empty() ? 0 : std::min(bound, level_) / top_; }
  int Draw(Random& random) const;

 private:
  std::span<const double> bounds_;
  double top_ = 0;
  double level_ = 0;
};

// The same for bounds that are given as logs, and may be too far apart for a double.
class LogMaxEntropy {
 public:
  void Clear() { log_bounds_.clear(); }
  void Add(double log_bound) { log_bounds_.push_back(log_bound); }

  // Call it between adding and the rest. Returns false if nothing is possible.
  bool Settle();

  int Draw(Random& random) const { return distribution_.Draw(random); }
  double LogChance(int option) const {
    return std::min(log_bounds_[option] - log_top_, log_level_);
  }

 private:
  std::vector<double> log_bounds_, bounds_;
  MaxEntropy distribution_{{}};
  double log_top_ = 0;
  double log_level_ = 0;
};

// The chance of a set is a sum over its orders, so sets are kept small.
inline constexpr int kLargestDrawnSet = 4;

// Fills `drawn` without replacement, or returns false if too few are possible. Both functions
// leave `bounds` as they found them.
bool DrawSet(std::span<double> bounds, Random& random, std::span<int> drawn);

// The chance that DrawSet() gives these, in any order.
double ChanceOfSet(std::span<double> bounds, std::span<const int> members);

}  // namespace hindsight::internal

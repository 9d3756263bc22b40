#include "core/base/max_entropy.h"

#include <array>
#include <utility>

#include "core/base/types.h"

namespace hindsight::internal {

// Newton's method on a concave, piecewise linear sum: it ends, exactly, in a few passes.
MaxEntropy::MaxEntropy(std::span<const double> bounds) : bounds_(bounds) {
  for (const double bound : bounds) top_ = std::max(top_, bound);
  if (empty()) return;
  level_ = top_ / static_cast<double>(bounds.size());
  for (std::size_t last_count = bounds.size();;) {
    std::size_t count = 0;
    double below = 0;
    for (const double bound : bounds) {
      count += bound >= level_ ? 1 : 0;
      below += bound >= level_ ? 0 : bound;
    }
    if (count >= last_count) return;
    level_ = (top_ - below) / static_cast<double>(count);
    last_count = count;
  }
}

int MaxEntropy::Draw(Random& random) const {
  double left = random.Uniform() * top_;
  for (std::size_t i = 0; i < bounds_.size(); ++i) {
    left -= std::min(bounds_[i], level_);
    if (left < 0) return static_cast<int>(i);
  }
  return static_cast<int>(std::ranges::find(bounds_, top_) - bounds_.begin());  // By rounding.
}

bool LogMaxEntropy::Settle() {
  constexpr double kBelowRounding = -40;
  log_top_ = -kInfinity;
  for (const double log_bound : log_bounds_) log_top_ = std::max(log_top_, log_bound);
  if (log_top_ == -kInfinity) return false;
  bounds_.clear();
  for (const double log_bound : log_bounds_) {
    const double relative = log_bound - log_top_;
    bounds_.push_back(relative == 0 ? 1 : relative > kBelowRounding ? std::exp(relative) : 0);
  }
  distribution_ = MaxEntropy(bounds_);
  log_level_ = std::log(distribution_.Chance(1));
  return true;
}

bool DrawSet(std::span<double> bounds, Random& random, std::span<int> drawn) {
  std::array<double, kLargestDrawnSet> taken{};
  std::size_t count = 0;
  for (; count < drawn.size(); ++count) {
    const MaxEntropy rest(bounds);
    if (rest.empty()) break;
    drawn[count] = rest.Draw(random);
    taken[count] = std::exchange(bounds[drawn[count]], 0);
  }
  for (std::size_t i = 0; i < count; ++i) bounds[drawn[i]] = taken[i];
  return count == drawn.size();
}

// What is left to draw from depends on which members are out, not on their order.
double ChanceOfSet(std::span<double> bounds, std::span<const int> members) {
  const int count = static_cast<int>(members.size());
  const int all = (1 << count) - 1;
  std::array<double, kLargestDrawnSet> own{};
  for (int i = 0; i < count; ++i) own[i] = bounds[members[i]];
  std::array<double, 1 << kLargestDrawnSet> chance_of_subset = {1};
  for (int out = 0; out < all; ++out) {
    for (int i = 0; i < count; ++i) bounds[members[i]] = (out >> i & 1) != 0 ? 0 : own[i];
    const MaxEntropy rest(bounds);
    for (int i = 0; i < count; ++i) {
      if ((out >> i & 1) != 0) continue;
      chance_of_subset[out | 1 << i] += chance_of_subset[out] * rest.Chance(own[i]);
    }
  }
  for (int i = 0; i < count; ++i) bounds[members[i]] = own[i];
  return chance_of_subset[all];
}

}  // namespace hindsight::internal

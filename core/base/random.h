// Random numbers that are the same on every platform.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/base/fast_log.h"

namespace hindsight::internal {

// SplitMix64. It is cheap enough to seed afresh for every move, which is what keeps results
// independent of how moves are shared among threads.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(Mix(Mix(seed) + stream)) {}

  static std::uint64_t Mix(std::uint64_t value) {
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
    value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
    return value ^ (value >> 31);
  }

  std::uint64_t Bits() { return Mix(state_ += 0x9e3779b97f4a7c15); }

  // In (0, 1).
  double Uniform() { return (static_cast<double>(Bits() >> 12) + 0.5) * 0x1p-52; }

  // In [0, count).
  int Below(std::uint32_t count) { return static_cast<int>(((Bits() >> 32) * count) >> 32); }

  bool Chance(double probability) { return Uniform() < probability; }

  double Normal() {
    const double radius = std::sqrt(-2 * std::log(Uniform()));
    return radius * std::cos(2 * std::numbers::pi * Uniform());
  }

 private:
  std::uint64_t state_;
};

// Draws one of the items that are offered, in proportion to its weight. Gumbel noise is dear, so it
// is worked out only where the order of two items depends on it.
class WeightedDraw {
 public:
  // Returns whether this is the item drawn so far.
  bool Offer(double log_weight, Random& random) {
    const double luck = random.Uniform();
    const bool heavier = log_weight > log_weight_;
    const bool settled = log_weight_ == -HUGE_VAL || heavier == (luck > luck_);
    if (settled ? !heavier : log_weight + GumbelAt(luck) <= log_weight_ + GumbelAt(luck_))
      return false;
    log_weight_ = log_weight;
    luck_ = luck;
    return true;
  }

 private:
  // The highest of several log weights, each with this added, is a draw in proportion to them.
  // The offset covers the error of the inner log.
  static double GumbelAt(double uniform) { return -FastLog(1e-12 - FastLog(uniform)); }

  double log_weight_ = -HUGE_VAL;
  double luck_ = 0;
};

}  // namespace hindsight::internal

// The small types that the core's parts pass to each other.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <numbers>
#include <vector>

namespace hindsight::internal {

// A detection's place in Observations. Indices rise with time.
using Index = std::int32_t;
inline constexpr Index kNone = -1;

// The detections of one object, in time order, and a set of such paths that share none.
using Path = std::vector<Index>;
using Paths = std::vector<Path>;

inline constexpr int kMaxDimensions = 4;
inline constexpr int kMaxStates = 9;
inline constexpr int kMaxBehaviours = 3;
using Point = std::array<double, kMaxDimensions>;
using Vector3 = std::array<double, 3>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kTwoPi = 2 * std::numbers::pi;
inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;

// Beyond these, squares and products of a model's sizes would overflow or lose all precision.
inline constexpr double kSmallestScale = 1e-40;
inline constexpr double kLargestScale = 1e40;

constexpr double Square(double value) { return value * value; }

// Horizontal position and velocity.
struct Kinematics {
  double x, y, vx, vy;
};

enum class Direction { kForward, kBackward };

constexpr Direction Opposite(Direction direction) {
  return direction == Direction::kForward ? Direction::kBackward : Direction::kForward;
}

}  // namespace hindsight::internal

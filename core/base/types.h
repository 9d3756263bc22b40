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

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kRadiansPerDegree = std::numbers::pi / 180;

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

// Tracks' second differences. Only accelerations can tell a sensor's motion from the objects'.
#pragma once

#include "core/sensors/common_motion.h"

namespace hindsight::internal {

inline constexpr std::array kLags = {1, 2, 4, 8, 16};  // In scans.

// A track's second difference about one scan.
struct Swerve {
  std::array<double, 2> along;
  double scale;
  Index middle;
};

// The swerves at one lag, in the order of their middle scans.
struct Swerves {
  std::span<const Swerve> At(int scan) const {
    return std::span(all).subspan(begin[scan], begin[scan + 1] - begin[scan]);
  }

  std::vector<Swerve> all;
  std::vector<int> begin;
};

using SwervesByLag = std::array<Swerves, kLags.size()>;

// The weights of the earlier, middle and later scan, under which a steady velocity sums to 0.
std::array<double, 3> StencilAt(const Observations& observations, int scan, int lag);

// A scan with too few witnesses has none.
SwervesByLag ListSwerves(const Observations& observations, const Paths& paths, RunControl* run);

}  // namespace hindsight::internal

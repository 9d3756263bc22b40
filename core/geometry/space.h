// One flat space for the positions of every frame, in which to look for what is near.
#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "hindsight/window.h"

namespace hindsight::internal {

using Place = std::array<double, 3>;

// Where a position lies horizontally: x and y, a box's centre, or earth-centred metres at sea
// level.
Place PlaceOf(Frame frame, const Coordinates& position);

inline double DistanceBetween(const Place& a, const Place& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

// An axis-aligned box, empty at first.
struct Bounds {
  Place low = {INFINITY, INFINITY, INFINITY};
  Place high = {-INFINITY, -INFINITY, -INFINITY};

  void Include(const Place& place, double radius);
};

// Calls `visit(i, j)` once for each first[i] that meets second[j].
void ForEachMeeting(const std::vector<Bounds>& first, const std::vector<Bounds>& second,
                    const std::function<void(int, int)>& visit);

}  // namespace hindsight::internal

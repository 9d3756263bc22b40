// Estimates where false alarms fall.
#pragma once

#include <array>
#include <vector>

#include "hindsight/model.h"

namespace hindsight::internal {

using MapPoint = std::array<double, 2>;

// Where nearly all of the points lie, so that a wild one changes nothing. It always has an area:
// if the two axes are `alike`, one that is not much longer than it is wide.
Region Extent(const std::vector<MapPoint>& points, bool alike);

inline double AreaOf(const Region& region) {
  return (region.max_first - region.min_first) * (region.max_second - region.min_second);
}

// A histogram whose cells are split only while the points plainly call for it. Each density is
// relative to the mean. Empty if the points may be uniform.
std::vector<ClutterCell> MapClutter(std::vector<MapPoint> points, const Region& extent,
                                    int most_cells);

}  // namespace hindsight::internal

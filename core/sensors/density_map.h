// Densities that vary over space.
#pragma once

#include <array>
#include <vector>

#include "core/base/types.h"
#include "hindsight/model.h"

namespace hindsight::internal {

using MapPoint = std::array<double, 2>;

inline bool Holds(const Region& region, const MapPoint& point) {
  return (static_cast<int>(point[0] >= region.min_first) &
          static_cast<int>(point[0] <= region.max_first) &
          static_cast<int>(point[1] >= region.min_second) &
          static_cast<int>(point[1] <= region.max_second)) != 0;
}

// The factor of the first cell that holds the point, or 1.
inline double DensityScaleAt(const std::vector<ClutterCell>& map, const MapPoint& point) {
  for (const ClutterCell& cell : map) {
    if (Holds(cell.region, point)) return cell.density_scale;
  }
  return 1;
}

}  // namespace hindsight::internal

// Estimates where points fall: false alarms, or births.
#pragma once

#include <vector>

#include "core/sensors/density_map.h"

namespace hindsight::internal {

struct Extent {
  Region region;
  double area = 1;  // In the unit of the density.
  bool can_be_mapped = false;
};

// Where nearly all of the points lie, so that a wild one changes nothing. It always has an area:
// if the two axes are `alike`, one that is not much longer than it is wide.
Extent ExtentOf(const std::vector<MapPoint>& points, bool alike);

// A geodetic map is laid out in degrees, whose width on the ground must then be much the same all
// over it. Near a pole it is not.
Extent GeodeticExtent(const std::vector<MapPoint>& degrees, const std::vector<MapPoint>& metres);

struct DensityMap {
  std::vector<ClutterCell> cells;  // Relative to the mean. Empty if the points may be uniform.
  double price = 0;
};

// With no tracks yet, a fine map would take the objects themselves for clutter.
inline constexpr int kCoarseMap = 9;
inline constexpr int kFineMap = 64;

// A histogram whose cells are split only while that pays its Ockham price.
DensityMap FitDensityMap(std::vector<MapPoint> points, const Extent& whole, int most_cells);

}  // namespace hindsight::internal

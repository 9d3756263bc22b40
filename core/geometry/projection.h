// Lays a geodetic window flat.
#pragma once

#include <array>
#include <cmath>

#include "core/base/types.h"
#include "hindsight/window.h"

namespace hindsight::internal {

// Where a polar detection lies, in a Cartesian window.
Point PlacePolar(const Point& origin, const Coordinates& polar);

// An azimuthal equidistant projection about the middle of the detections, in metres. Lengths are
// within 0.5% of true up to 1,000 km from there.
class Projection {
 public:
  Projection() = default;
  explicit Projection(const Window& window);

  // The same meridian, within 180° of the middle, so that no window straddles a jump.
  double Unwrapped(double longitude) const {
    const double east = longitude - longitude_;
    return longitude_ + (std::abs(east) <= 180 ? east : std::remainder(east, 360));
  }

  // Both leave the altitude as it is.
  Point ToPlane(const Point& geodetic) const;
  Point ToGeodetic(const Point& plane) const;

  // Where a polar detection lies, in the plane. `sensor` is geodetic.
  Point Locate(const Point& sensor, const Coordinates& polar) const;

  // The row-major matrix that turns east and north at this place into x and y.
  std::array<double, 4> LocalAxes(const Point& plane) const;

 private:
  double latitude_ = 0;
  double longitude_ = 0;
};

}  // namespace hindsight::internal

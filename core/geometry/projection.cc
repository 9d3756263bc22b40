#include "core/geometry/projection.h"

#include <GeographicLib/AzimuthalEquidistant.hpp>
#include <GeographicLib/LocalCartesian.hpp>
#include <cmath>

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

const GeographicLib::AzimuthalEquidistant& Equidistant() {
  static const GeographicLib::AzimuthalEquidistant projection(GeographicLib::Geodesic::WGS84());
  return projection;
}

}  // namespace

Point PlacePolar(const Point& origin, const Coordinates& polar) {
  const double azimuth = polar[1] * kRadiansPerDegree;
  const double elevation = polar.size() > 2 ? polar[2] * kRadiansPerDegree : 0;
  const double level = polar[0] * std::cos(elevation);
  return {origin[0] + level * std::sin(azimuth), origin[1] + level * std::cos(azimuth),
          polar.size() > 2 ? origin[2] + polar[0] * std::sin(elevation) : 0, 0};
}

// Medians of unit vectors know no antimeridian, and a wild position does not move them.
Projection::Projection(const Window& window) {
  std::array<std::vector<double>, 3> components;
  const auto add = [&](const Coordinates& place) {
    const double latitude = place[0] * kRadiansPerDegree;
    const double longitude = place[1] * kRadiansPerDegree;
    components[0].push_back(std::cos(latitude) * std::cos(longitude));
    components[1].push_back(std::cos(latitude) * std::sin(longitude));
    components[2].push_back(std::sin(latitude));
  };
  for (const Scan& scan : window.scans) {
    if (scan.measurement != Measurement::kPosition) {
      if (!scan.sensor_position.empty()) add(scan.sensor_position);
    } else {
      for (const Detection& detection : scan.detections) add(detection.values);
    }
  }
  if (components[0].empty()) return;
  const double x = Median(components[0]);
  const double y = Median(components[1]);
  latitude_ = std::atan2(Median(components[2]), std::hypot(x, y)) / kRadiansPerDegree;
  longitude_ = std::atan2(y, x) / kRadiansPerDegree;
}

Point Projection::ToPlane(const Point& geodetic) const {
  Point plane = geodetic;
  Equidistant().Forward(latitude_, longitude_, geodetic[0], geodetic[1], plane[0], plane[1]);
  return plane;
}

Point Projection::ToGeodetic(const Point& plane) const {
  Point geodetic = plane;
  Equidistant().Reverse(latitude_, longitude_, plane[0], plane[1], geodetic[0], geodetic[1]);
  return geodetic;
}

Point Projection::Locate(const Point& sensor, const Coordinates& polar) const {
  Point place{};
  if (polar.size() == 2) {
    GeographicLib::Geodesic::WGS84().Direct(sensor[0], sensor[1], polar[1], polar[0], place[0],
                                            place[1]);
  } else {
    const double azimuth = polar[1] * kRadiansPerDegree;
    const double elevation = polar[2] * kRadiansPerDegree;
    const double level = polar[0] * std::cos(elevation);
    GeographicLib::LocalCartesian(sensor[0], sensor[1], sensor[2])
        .Reverse(level * std::sin(azimuth), level * std::cos(azimuth),
                 polar[0] * std::sin(elevation), place[0], place[1], place[2]);
  }
  return ToPlane(place);
}

std::array<double, 4> Projection::LocalAxes(const Point& plane) const {
  double latitude = 0;
  double longitude = 0;
  double azimuth_deg = 0;
  double inverse_scale = 1;
  Equidistant().Reverse(latitude_, longitude_, plane[0], plane[1], latitude, longitude, azimuth_deg,
                        inverse_scale);
  // The outward direction keeps its length; the one across it is stretched.
  const double stretch = 1 / std::max(inverse_scale, 1e-3);
  const double on_map = std::atan2(plane[0], plane[1]);
  const double sin_map = std::sin(on_map);
  const double cos_map = std::cos(on_map);
  const double sin_ground = std::sin(azimuth_deg * kRadiansPerDegree);
  const double cos_ground = std::cos(azimuth_deg * kRadiansPerDegree);
  return {sin_map * sin_ground + stretch * cos_map * cos_ground,
          sin_map * cos_ground - stretch * cos_map * sin_ground,
          cos_map * sin_ground - stretch * sin_map * cos_ground,
          cos_map * cos_ground + stretch * sin_map * sin_ground};
}

}  // namespace hindsight::internal

#include "core/sensors/polar.h"

#include <algorithm>

namespace hindsight::internal {
namespace {

double ElevationOfAltitude(Frame frame, double range, double own_height, double altitude) {
  if (range == 0) return 0;
  const double rise = altitude - own_height;
  const double drop = frame == Frame::kGeodetic
                          ? (Square(range) - Square(rise)) / (2 * (kMeanEarthRadius + own_height))
                          : 0;
  return std::asin(Min(Max((rise - drop) / range, -1), 1)) / kRadiansPerDegree;
}

}  // namespace

Point PlacePolarDetection(const Observations& observations, const Point& sensor,
                          const Detection& detection) {
  Coordinates polar = detection.values;
  if (detection.altitude) {
    polar.push_back(
        ElevationOfAltitude(observations.frame, polar[0], sensor[2], *detection.altitude));
  }
  Point place = observations.frame == Frame::kGeodetic
                    ? observations.projection.Locate(sensor, polar)
                    : PlacePolar(sensor, polar);
  place[2] = detection.altitude.value_or(place[2]);
  return place;
}

Square4 PolarJacobian(const Vector3& line_of_sight) {
  const auto [east, north, up] = line_of_sight;
  const double level = std::sqrt(east * east + north * north);
  const double range = std::sqrt(level * level + up * up);
  const double sine = level > 0 ? east / level : 0;
  const double cosine = level > 0 ? north / level : 1;
  const double flat = range > 0 ? level / range : 1;
  constexpr double kTurn = kRadiansPerDegree;
  return {{{sine * flat, north * kTurn, -up * sine * kTurn},
           {cosine * flat, -east * kTurn, -up * cosine * kTurn},
           {range > 0 ? up / range : 0, 0, level * kTurn}}};
}

Square4 PolarCovariance(const Vector3& line_of_sight, const Vector3& sigmas) {
  const auto [east, north, up] = line_of_sight;
  // Most radars are planar, and then need no root.
  if (const double squared = east * east + north * north; up == 0 && squared > 0) {
    const double along = Square(sigmas[0]) / squared;
    const double across = Square(sigmas[1] * kRadiansPerDegree);
    const double shared = (along - across) * east * north;
    return {{{along * east * east + across * north * north, shared},
             {shared, along * north * north + across * east * east},
             {0, 0, Square(sigmas[2] * kRadiansPerDegree) * squared}}};
  }
  const Square4 jacobian = PolarJacobian(line_of_sight);
  Square4 covariance{};
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < 3 && sigmas[k] != 0; ++i) {
      const double scaled = jacobian[i][k] * Square(sigmas[k]);
      for (int j = 0; j < 3; ++j) covariance[i][j] += scaled * jacobian[j][k];
    }
  }
  return covariance;
}

void AddRangeRate(const Observations& observations, Index detection, double sigma, Noise& noise) {
  const Square4 jacobian = PolarJacobian(observations.LineOfSight(detection));
  noise.has_rate = true;
  noise.rate = observations.details[detection].range_rate / sigma;
  for (int axis = 0; axis < 3; ++axis) {
    noise.rate_row[axis] = jacobian[axis][0] / sigma;
    noise.rate += noise.rate_row[axis] * observations.ScanOf(detection).velocity[axis];
  }
  noise.log_velocity_volume += std::log(sigma * std::sqrt(kTwoPi));
}

}  // namespace hindsight::internal

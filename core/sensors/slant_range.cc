#include "core/sensors/slant_range.h"

#include <numeric>

#include "core/sensors/polar.h"

namespace hindsight::internal {
namespace {

// The sine of the steepest elevation that is assumed without an altitude to show it.
constexpr double kSteepestSlant = 0.7;

struct LevelSight {
  LevelSight(const Observations& observations, Index detection)
      : origin(observations.ScanOf(detection).origin) {
    const Vector3 sight = observations.LineOfSight(detection);
    range = std::hypot(sight[0], sight[1]);
    east = sight[0] / range;
    north = sight[1] / range;
  }

  // Above the sensor.
  double RiseTo(double height) const {
    return std::clamp(height - origin[2], -kSteepestSlant * range, kSteepestSlant * range);
  }

  double GroundRangeOf(const Vector3& place) const {
    return (place[0] - origin[0]) * east + (place[1] - origin[1]) * north;
  }

  const Point& origin;
  double range, east, north;
};

// How much the earth's curve adds to a level range, for each unit of range and of height.
double BendOf(const Observations& observations) {
  return observations.frame == Frame::kGeodetic ? 0.5 / kMeanEarthRadius : 0;
}

// What linearising leaves out of a range: the variance of the square of the height's error.
double SecondOrderVariance(double height_variance, double range) {
  return Square(height_variance / range) / 2;
}

}  // namespace

bool LacksItsAltitude(const Observations& observations, Index detection) {
  const SensorInfo& sensor = observations.sensors[observations.SensorOf(detection)];
  return sensor.polar() && sensor.has_height && observations.DimensionsOf(detection) == 2 &&
         LevelSight(observations, detection).range > kSmallestScale;
}

double MostSlantExcess(const Observations& observations, Index detection) {
  const LevelSight sight(observations, detection);
  const double rise =
      std::min(std::abs(observations.typical_height - sight.origin[2]) + observations.height_spread,
               sight.range);
  return sight.range * (1 + BendOf(observations) * rise) -
         std::sqrt(Square(sight.range) - Square(rise));
}

SlantStart StartOnSlant(const Observations& observations, Index detection) {
  const LevelSight sight(observations, detection);
  const double rise = sight.RiseTo(std::midpoint(sight.origin[2], observations.typical_height));
  const double level = std::sqrt(Square(sight.range) - Square(rise));
  const double ground = level * (1 - BendOf(observations) * rise);
  const double slope = rise / level + BendOf(observations) * level;
  const double variance = Square(observations.height_spread / 3);
  const Vector3 outward = {sight.east, sight.north, 0};
  const Vector3 upward = {-slope * sight.east, -slope * sight.north, 1};
  SlantStart start{{sight.origin[0] + ground * sight.east, sight.origin[1] + ground * sight.north,
                    sight.origin[2] + rise}};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      start.covariance[i][j] = variance * upward[i] * upward[j] +
                               SecondOrderVariance(variance, sight.range) * outward[i] * outward[j];
    }
  }
  return start;
}

bool IsInConeOfSilence(const Observations& observations, Index detection, const Vector3& place) {
  constexpr double kLeastCosine = 0.2;  // Of the elevation.
  const LevelSight sight(observations, detection);
  return !(sight.GroundRangeOf(place) > kLeastCosine * sight.range);
}

double AddSlantRows(const Observations& observations, Index detection, const Noise& noise,
                    const Vector3& about, double height_variance, MeasurementRows& rows) {
  const LevelSight sight(observations, detection);
  const auto variance_along = [&](double x, double y) {
    const Square4& r = noise.covariance;
    return r[0][0] * x * x + 2 * r[0][1] * x * y + r[1][1] * y * y;
  };
  const auto add = [&](const Vector3& slope, double value, double variance) {
    MeasurementRow& row = rows.Add();
    const double weight = 1 / std::sqrt(variance);
    row.value = weight * value;
    for (int axis = 0; axis < 3; ++axis) {
      row.position[axis] = weight * slope[axis];
      row.value += row.position[axis] * sight.origin[axis];
    }
  };
  const double ground = sight.GroundRangeOf(about);
  const double lever = sight.range / ground;
  add({lever * sight.north, -lever * sight.east, 0}, 0, variance_along(sight.north, -sight.east));

  const double rise = about[2] - sight.origin[2];
  const double slant = std::hypot(ground, rise);
  const double bend = BendOf(observations) * ground;
  const double own = variance_along(sight.east, sight.north);
  const double used = own + SecondOrderVariance(height_variance, slant);
  add({sight.east * ground / slant, sight.north * ground / slant, rise / slant + bend}, sight.range,
      used);
  return own / used;
}

}  // namespace hindsight::internal

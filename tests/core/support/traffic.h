// Objects on gently curved courses, for tests with several sensors.
#pragma once

#include <cmath>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {

// Within about 6,000 of the origin for 300 units of time, at a speed of about 10.
inline Coordinates PlaceInTraffic(int object, double time) {
  Random random(99, object);
  const double x = 8000 * random.Uniform() - 4000;
  const double y = 8000 * random.Uniform() - 4000;
  const double heading = 7 * random.Uniform() + time / 2000 * random.Normal();
  const double travelled = (6 + 8 * random.Uniform()) * (time - 150);
  return {x + travelled * std::cos(heading), y + travelled * std::sin(heading)};
}

inline double RangeFrom(const Coordinates& site, const Coordinates& place) {
  return std::hypot(place[0] - site[0], place[1] - site[1]);
}

inline double AzimuthFrom(const Coordinates& site, const Coordinates& place) {
  return std::atan2(place[0] - site[0], place[1] - site[1]) / kRadiansPerDegree;
}

inline void AddScanFrom(const Coordinates& site, Measurement measurement, double time,
                        const std::string& sensor, Sketch& sketch) {
  Scan& scan = sketch.AddScan(time, sensor);
  scan.measurement = measurement;
  scan.sensor_position = site;
}

}  // namespace hindsight::internal

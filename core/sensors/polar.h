// Range and azimuth, with an elevation or an altitude, and range rates.
#pragma once

#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"

namespace hindsight::internal {

inline constexpr double kMeanEarthRadius = 6.371e6;

// `sensor` is in the window's frame.
Point PlacePolarDetection(const Observations& observations, const Point& sensor,
                          const Detection& detection);

// How a position changes with range, and with a degree of azimuth and of elevation, by column.
// A polar detection is linearised about its own position. That makes it a linear measurement that
// is the same for every track, with no angle left to wrap.
Square4 PolarJacobian(const Vector3& line_of_sight);

// The covariance of a position whose range and angles have these standard deviations.
Square4 PolarCovariance(const Vector3& line_of_sight, const Vector3& sigmas);

void AddRangeRate(const Observations& observations, Index detection, double sigma, Noise& noise);

}  // namespace hindsight::internal

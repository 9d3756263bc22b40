// An azimuth, perhaps with an elevation, and no range.
#pragma once

#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"

namespace hindsight::internal {

// Some point along the bearing. `sensor` is in the window's frame.
Point PlaceBearing(const Observations& observations, const Point& sensor,
                   const Detection& detection);

// Sets the typical range of each sensor of bearings, from the window's positions or else from where
// bearings cross, and moves its detections to that range.
void GuessRangesOfBearings(Observations& observations);

// Whether bearings are taken from places far enough apart to fix a position by themselves.
bool BearingsFixRange(const Observations& observations);

// Its covariance is that of the object's position after this bearing alone: long and thin.
Noise BearingNoise(const Observations& observations, Index detection, const SensorModel& sensor);

// Linearises the angles about `about`, which should be near where the object is.
void AddBearingRows(const Observations& observations, Index detection, const Noise& noise,
                    const Vector3& about, MeasurementRows& rows);

// The area that a radian of azimuth covers, where objects tend to be.
inline double AreaPerRadian(const SensorInfo& sensor) {
  return sensor.typical_range * sensor.range_spread * std::sqrt(kTwoPi);
}

}  // namespace hindsight::internal

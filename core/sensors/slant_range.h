// A radar's reports that lack an altitude, among others that have one.
#pragma once

#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"

namespace hindsight::internal {

// Such a detection is placed as if it were level with the sensor, and so lies beyond its object. By
// how much depends on the height of the track that takes it.
bool LacksItsAltitude(const Observations& observations, Index detection);

// How far beyond its object it may lie.
double MostSlantExcess(const Observations& observations, Index detection);

// Where an object would give it from halfway up to the usual height, since those that report none
// often fly low; and the covariance that not knowing the height adds to the sensor's.
struct SlantStart {
  Vector3 place;
  std::array<Vector3, 3> covariance;
};
SlantStart StartOnSlant(const Observations& observations, Index detection);

// Whether a prediction is straight above the sensor, or behind it. Every azimuth would fit there,
// and every range at some height, so the detection is then taken as it was placed.
bool IsInConeOfSilence(const Observations& observations, Index detection, const Vector3& place);

// Its range and azimuth, linearised `about` any other prediction. The range counts for less while
// the height is vague, so this returns the model's variance of the range over the one that was
// used.
double AddSlantRows(const Observations& observations, Index detection, const Noise& noise,
                    const Vector3& about, double height_variance, MeasurementRows& rows);

}  // namespace hindsight::internal

// How false alarms and new objects are spread along the values beyond the horizontal position.
//
// Densities are given per horizontal area. Along each further value (height, size, range rate,
// velocity), both are taken to be spread as the window's detections are.
#pragma once

#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"

namespace hindsight::internal {

// Fills in the densities in each detection's Details.
void MeasureBackground(Observations& observations, RunControl* run = nullptr);

// Of all the detection's further values. No density is higher than noise allows, when its variance
// is multiplied by `noise_factor`; so a value that never varies is no evidence either way.
double LogBackgroundDensity(const Observations& observations, Index detection, const Noise& noise,
                            double noise_factor);

}  // namespace hindsight::internal

// When objects appear, where births and deaths follow elapsed time.
#pragma once

#include <vector>

#include "core/sensors/detection_probability.h"

namespace hindsight::internal {

// The objects that are first seen at one scan (without scans: per unit of time), per unit of area,
// are initial_density × `initial` + birth_density × `born`.
struct Arrivals {
  double initial = 0;
  double born = 1;
};

// By scan. Those that a sensor misses are carried on to its next scan, as in a PHD filter.
std::vector<Arrivals> ListArrivals(const Observations& observations, const Model& model,
                                   const std::vector<SensorModel>& sensors,
                                   const DetectionProbability& detection);

// What the birth density is multiplied by to give all of the window's births per unit of area.
// Those born early in a long pause are gone before it ends, and do not count.
double BirthExposure(const Observations& observations, const Model& model);

}  // namespace hindsight::internal

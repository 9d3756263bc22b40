// Rough sizes to start from, read off the detections with no association at all.
#pragma once

#include <vector>

#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

struct Scales {
  Reporting reporting = Reporting::kScans;
  double interval = 1;  // Between an object's detections.
  double stride = 1;    // How far it moves in that time.
  double noise = 1;
  double resolution = 0;  // The step to which positions seem to be rounded, if that shows.
};

// Candidates that span what the distances between neighbouring detections allow. Never empty.
// Every size scales with the window's units, so no unit is favoured.
std::vector<Scales> ListScales(const Observations& observations, const Model& given);

// The mean time between the scans of the sensor that scans least often.
double SlowestInterval(const Observations& observations);

}  // namespace hindsight::internal

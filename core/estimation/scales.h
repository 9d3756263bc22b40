// Rough sizes to start from, read off the detections with no association at all.
#pragma once

#include <vector>

#include "core/base/run_control.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// A guess at what a window is like. Lengths are standard deviations on one axis.
struct Scales {
  Reporting reporting = Reporting::kScans;
  double interval = 1;  // Between an object's detections.
  double stride = 1;    // How far it moves in that time.
  double drift = 1;     // How far it strays from a straight line in that time.
  double noise = 1;
  bool diffuses = false;  // It has no velocity.
  bool clean = false;     // Nearly all detections are of objects.
};

struct Ladder {
  // They span what the distances between neighbouring detections allow. Never empty. Every size
  // scales with the window's units, so no unit is favoured.
  std::vector<Scales> starts;

  // The least noise that the window can show: set by the grid to which positions are rounded, if
  // there is one, and otherwise by the precision that a filter can keep.
  double least_noise;
};

Ladder ListScales(const Observations& observations, const Model& given, bool may_diffuse,
                  RunControl& run);

// The mean time between time stamps, pauses aside.
double UsualStep(const Timeline& timeline);

}  // namespace hindsight::internal

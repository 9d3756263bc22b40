// Motion common to a whole scan: a panning camera, a turning vehicle, a drifting or bumped stage.
#pragma once

#include "core/sensors/observations.h"

namespace hindsight::internal {

// Fewer tracks cannot tell a shift from one object's manoeuvre.
inline constexpr std::size_t kLeastWitnesses = 3;

// Along one axis.
struct CommonSeries {
  std::vector<double> by_scan;
  double price = 0;  // Its Ockham price.
};

struct ScanShifts {
  std::vector<std::array<double, 2>> by_scan;  // Where each scan lies, not its step from the last.
  double price = 0;                            // Their Ockham price.
};

ScanShifts JoinAxes(const std::array<CommonSeries, 2>& by_axis);

// A detection's noise and motion are in proportion to this.
inline double ScaleOf(const Observations& observations, Index detection) {
  const Point& box = observations.position[detection];
  return observations.frame == Frame::kImage ? std::sqrt(box[2] * box[3]) + 1 : 1;
}

// These take the motion out of the positions, and note it in each scan. They return its Ockham
// price, which is 0 if there is none. The window must have one sensor. Turns go first.
double RemoveTurns(const Paths& paths, Observations& observations, RunControl* run);
double RemoveShifts(const Paths& paths, Observations& observations, RunControl* run);

}  // namespace hindsight::internal

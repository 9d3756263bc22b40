// A shift common to a whole scan: a camera that pans or shakes, a drifting or bumped stage.
#pragma once

#include "core/sensors/observations.h"

namespace hindsight::internal {

// Fewer tracks cannot tell a shift from one object's manoeuvre.
inline constexpr std::size_t kLeastWitnesses = 3;

struct ScanShifts {
  std::vector<std::array<double, 2>> by_scan;  // Where each scan lies, not its step from the last.
  double price = 0;                            // Their Ockham price.
};

// A detection's noise and motion are in proportion to this.
inline double ScaleOf(const Observations& observations, Index detection) {
  const Point& box = observations.position[detection];
  return observations.frame == Frame::kImage ? std::sqrt(box[2] * box[3]) + 1 : 1;
}

// Takes it out of the positions, and sets each scan's shift. Returns the Ockham price of the
// shifts, which is 0 if there are none. The window must have one sensor, and no shifts yet.
double RemoveCommonMotion(const Paths& paths, Observations& observations);

}  // namespace hindsight::internal

// Motion common to a whole scan: a panning camera, a turning vehicle, a bumped stage.
#pragma once

#include "core/sensors/observations.h"

namespace hindsight::internal {

// Takes it out of the positions, and sets each scan's shift. Returns the Ockham price of the
// shifts.
//
// From one scan to the next, a track moves by its own velocity, which changes slowly, plus the
// shift. The two are found in turn, and a shift is kept only as far as it stands out of the noise.
// The window must have one sensor, and no shifts yet.
double RemoveCommonMotion(const Paths& paths, Observations& observations);

}  // namespace hindsight::internal

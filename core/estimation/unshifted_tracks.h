// The first tracks of a window with common motion, along which that can then be measured.
#pragma once

#include "core/base/run_control.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// The model describes only the objects' own motion, and a brisk pan would break all of its tracks.
// So this assignment pass adds as much acceleration as explains a part of the window best.
Paths TrackUnshifted(const Observations& observations, const Model& model, RunControl& run);

}  // namespace hindsight::internal

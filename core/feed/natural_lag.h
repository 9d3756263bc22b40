// The lag of a fixed-lag smoother, from the data.
#pragma once

#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight::internal {

// How long an association stays in doubt: some ten of the intervals at which one sensor sees one
// object again, or longer where objects hide. 0 if the tracks are too short to tell. The window's
// scans must be in time order, and their detections numbered from 0.
double NaturalLag(const Window& window, const Result& result);

}  // namespace hindsight::internal

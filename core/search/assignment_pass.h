// Finds good paths in one quick pass through time, as a scan-by-scan tracker would.
#pragma once

#include "core/base/run_control.h"
#include "core/filter/problem.h"
#include "core/search/detection_index.h"

namespace hindsight::internal {

// Confirmed tracks share out each scan by global nearest neighbour. What they leave starts or
// extends tentative tracks, several to a detection, and the best of those are confirmed in turn.
// Last, ends are stitched to starts.
//
// Uses no detection of `taken`. The paths are sorted, and each has two detections or more. If the
// run is interrupted, they cover the scans so far.
Paths AssignForwards(const Problem& problem, const DetectionIndex& index, const Paths& taken,
                     RunControl& run);

}  // namespace hindsight::internal

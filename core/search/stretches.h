// A pass is serial in time, so a long window is cut into stretches that run side by side.
#pragma once

#include <span>
#include <vector>

#include "core/search/detection_index.h"

namespace hindsight::internal {

// Each stretch runs on into its neighbours by this many slabs, since a pass is at its worst near
// its ends.
inline constexpr int kStretchOverlap = 8;

// The first slab of each stretch, and then the number of slabs. Stretches hold about as many
// detections each, unless that would make one mostly overlap. The threads have no say, so that the
// tracks do not depend on them.
std::vector<int> CutIntoStretches(std::span<const Slab> slabs);

}  // namespace hindsight::internal

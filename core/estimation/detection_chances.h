// Each scan's chance to see each tracked object.
#pragma once

#include "absl/functional/function_ref.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// Whether the gap between two detections of a track is better put down to an occlusion.
bool WasOccluded(const Problem& problem, Index before, Index after);

// Visits each scan after a path's first detection and up to its last, occlusions aside, with where
// the object was and whether the scan saw it.
void ForEachChance(const Problem& problem, const Paths& paths,
                   absl::FunctionRef<void(int scan, const Point& place, bool seen)> visit);

}  // namespace hindsight::internal

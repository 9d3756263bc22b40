// Splits the difference between two associations into parts that can be judged apart.
#pragma once

#include <vector>

#include "core/search/automatic/links.h"

namespace hindsight::internal {

// `changes` led to `links`. Changes share a part if a track, before or after, passes from one to
// the other within a few detections. Undoing any one part leaves a feasible association.
std::vector<std::vector<LinkChange>> SplitIntoParts(std::vector<LinkChange> changes,
                                                    const Links& links);

// The changes that undo these.
std::vector<LinkChange> Reversed(std::vector<LinkChange> changes);

}  // namespace hindsight::internal

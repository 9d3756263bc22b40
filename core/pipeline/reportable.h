// Which of the paths that a search found are tracks of real objects.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// Leaves out false detections that persist.
Paths Reportable(const Problem& problem, Paths paths);

}  // namespace hindsight::internal

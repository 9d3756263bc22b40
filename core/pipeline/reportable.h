// Which of the paths that a search found are tracks of real objects.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// Leaves out false detections that persist, and cuts tracks where their objects divide.
Paths Reportable(const Problem& problem, Paths paths);

}  // namespace hindsight::internal

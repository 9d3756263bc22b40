// Which of the paths that a search found are tracks of real objects.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// Leaves out false detections that persist, and cuts tracks where their objects divide.
Paths Reportable(const Problem& problem, Paths paths);

// Cuts after each detection that `cuts` names. A piece of one detection stays if it `stands_alone`.
Paths CutAfter(absl::FunctionRef<bool(Index)> cuts, absl::FunctionRef<bool(Index)> stands_alone,
               const Paths& paths);

}  // namespace hindsight::internal

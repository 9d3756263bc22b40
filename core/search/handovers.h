// Objects on which one track ends as another takes over.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// What a sensor reports of a large object can jump by the object's size, which the filter takes for
// a new object. This joins two tracks that keep within that size of each other from the start of
// the later to the end of the earlier. Where objects have no size, it joins only a start right
// beside an end, and only if births and deaths are too rare for that to be chance.
Paths JoinHandovers(const Problem& problem, Paths paths);

}  // namespace hindsight::internal

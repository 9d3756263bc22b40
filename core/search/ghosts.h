// Ghosts: tracks that follow one object's bearings from one station, and another's from the rest.
#pragma once

#include "core/base/run_control.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// Where two objects' bearings from a station cross, their tracks can trade that station's bearings
// for good, and no local move leads back. This tries the whole trade at each such crossing. Returns
// whether any paid.
bool UntangleGhosts(const Problem& problem, RunControl& run, Paths& paths);

}  // namespace hindsight::internal

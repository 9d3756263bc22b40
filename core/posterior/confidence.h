// Turns rivals into what a result says about trust.
#pragma once

#include "core/posterior/rivals.h"
#include "hindsight/result.h"

namespace hindsight::internal {

// Drops the paths whose confidence is below `least`, from both lists.
void DropDoubtfulPaths(double least, Paths& paths, Rivals& rivals);

// `result` must describe `paths`.
void AddConfidence(const Observations& observations, const Paths& paths, const Rivals& rivals,
                   Result& result);

}  // namespace hindsight::internal

// Estimates how several sensors differ over the same objects.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// An error that lasts would be counted against a track again at every detection. So a sensor whose
// successive errors are alike gets as much more noise as makes up for that.
void AllowForLastingErrors(const Problem& problem, const Paths& paths, const Model& given,
                           Model& model);

// Sets the object extents that are to be estimated, where the other sensors bear one out.
void MeasureExtents(const Problem& problem, const Paths& paths, const Model& given, Model& model);

}  // namespace hindsight::internal

// Estimates where and how reliably each sensor sees.
#pragma once

#include "core/filter/problem.h"

namespace hindsight::internal {

// Sets the miss credibilities and coverages that `given` leaves unset. Coverage shows only where
// one sensor follows an object that another has lost, so a lone sensor gets none.
void CountMisses(const Problem& problem, const Paths& paths, const Model& given, Model& model);

// Sets the occlusions, if they are to be estimated.
void CountOcclusions(const Problem& problem, const Paths& paths, const Model& given, Model& model);

}  // namespace hindsight::internal

// The default search: an assignment pass, a sweep over what that leaves, then cycles of annealing
// where they still pay.
#pragma once

#include "core/base/run_control.h"
#include "core/filter/problem.h"
#include "core/search/automatic/plan.h"
#include "core/search/detection_index.h"
#include "core/search/outcome.h"

namespace hindsight::internal {

SearchOutcome SearchAutomatically(const Problem& problem, const DetectionIndex& index,
                                  const Paths& start, std::uint64_t seed, const SearchPlan& plan,
                                  RunControl& run);

}  // namespace hindsight::internal

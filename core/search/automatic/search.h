// The default search: a forward sweep, then cycles of annealing where they still pay.
#pragma once

#include "core/model/problem.h"
#include "core/run/run_control.h"
#include "core/search/detection_index.h"
#include "core/search/outcome.h"

namespace hindsight::internal {

enum class Effort {
  kRough,  // Enough to estimate a model from.
  kFull,
};

SearchOutcome SearchAutomatically(const Problem& problem, const DetectionIndex& index,
                                  const Paths& start, std::uint64_t seed, Effort effort,
                                  RunControl& run);

}  // namespace hindsight::internal

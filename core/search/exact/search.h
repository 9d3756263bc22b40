// The exact chains: the paper's own, and its baseline.
#pragma once

#include "core/base/run_control.h"
#include "core/filter/problem.h"
#include "core/search/detection_index.h"
#include "core/search/outcome.h"
#include "hindsight/options.h"

namespace hindsight::internal {

// Runs the chain that Options::search names, on one thread, until the budget is spent.
SearchOutcome SearchExactly(const Problem& problem, const DetectionIndex& index, const Paths& start,
                            const Options& options, RunControl& run);

}  // namespace hindsight::internal

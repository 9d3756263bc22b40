// Puts an association into the caller's terms.
#pragma once

#include "core/base/run_control.h"
#include "core/filter/problem.h"
#include "core/posterior/average_positions.h"
#include "hindsight/result.h"

namespace hindsight::internal {

// Smooths every path. Track i is paths[i], so sort them first. Fills in neither the summary nor
// anything about trust. `set_aside` are the ids of the false alarms that the problem does not hold.
Result Describe(const Problem& problem, const Paths& paths, std::span<const std::int64_t> set_aside,
                RunControl& run, const AveragePositions& average = {});

// A result with no tracks, for a run that ended before it had a problem to solve.
Result DescribeNothing(const Window& window, const Model& model);

// Tells `run` what Describe() is likely to take.
void EstimateWritingCost(const Problem& problem, RunControl& run);

}  // namespace hindsight::internal

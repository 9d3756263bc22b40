// The last word on what a path is worth.
#pragma once

#include <span>

#include "core/base/run_control.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// What the path adds to log Π with its best interval, computed from scratch.
// If `interrupted` cuts particles short, it is the Kalman filter's.
double PathGain(
    const Problem& problem, std::span<const Index> path,
    absl::FunctionRef<bool()> interrupted = [] { return false; });

// What each detection would add as a track of its own, or 0 if it is better called a false alarm.
std::vector<double> ListLoneGains(const Problem& problem, RunControl& run);

// That gain, however low.
double GainAlone(const Problem& problem, Index detection);

// Of all the paths, with what a cap on births costs them.
double TotalGain(const Problem& problem, const Paths& paths, RunControl& run);

}  // namespace hindsight::internal

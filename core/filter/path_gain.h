// The last word on what a path is worth.
#pragma once

#include <span>

#include "core/filter/problem.h"

namespace hindsight::internal {

// What the path adds to log Π with its best interval, computed from scratch.
double PathGain(const Problem& problem, std::span<const Index> path);

}  // namespace hindsight::internal

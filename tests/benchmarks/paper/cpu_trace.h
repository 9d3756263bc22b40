// The best log gain of a run against its CPU time, which a busy machine hardly changes.
#pragma once

#include <vector>

#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

// Runs on this thread alone until the search ends or has had `cpu_seconds`. Set-up counts. The last
// sample is the result's.
std::vector<GainSample> TraceInCpuTime(const Window& window, Options options, double cpu_seconds);

}  // namespace hindsight

// A run from start to finish: prepare, estimate, search, assess, describe.
#pragma once

#include "core/base/run_control.h"
#include "hindsight/options.h"
#include "hindsight/result.h"

namespace hindsight::internal {

// The input must be valid.
Result RunPipeline(const Window& window, const Options& options, RunControl& run);

}  // namespace hindsight::internal

// What every search returns.
#pragma once

#include "core/base/types.h"
#include "hindsight/result.h"

namespace hindsight::internal {

struct SearchOutcome {
  Paths paths;        // The best found, sorted.
  StopReason reason;  // Unless the run was interrupted.
};

}  // namespace hindsight::internal

// Estimates what the caller's model leaves out.
#pragma once

#include <string>
#include <vector>

#include "core/base/run_control.h"
#include "core/sensors/observations.h"
#include "hindsight/options.h"

namespace hindsight::internal {

struct Calibration {
  Model model;  // Complete, even if the run was interrupted.
  std::vector<std::string> warnings;
  bool cut_short = false;
  Paths paths;  // The last association found on the way.
};

// The window must hold a detection.
Calibration Calibrate(const Observations& observations, const Model& callers_model,
                      std::uint64_t seed, RunControl& run);

}  // namespace hindsight::internal

// Estimates what the caller's model leaves out.
#pragma once

#include "core/model/observations.h"
#include "core/run/run_control.h"
#include "hindsight/options.h"

namespace hindsight::internal {

struct Calibration {
  Model model;
};

Calibration Calibrate(const Observations& observations, const Options& options, RunControl& run);

}  // namespace hindsight::internal

// A window together with a complete model: all that the objective depends on.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/model/credibilities.h"
#include "core/model/dynamics.h"
#include "core/model/observations.h"
#include "core/model/sensor_noise.h"
#include "core/model/silence.h"
#include "hindsight/model.h"

namespace hindsight::internal {

struct Problem {
  // `complete_model` must leave nothing to estimate. Unusable if `interrupted` returned true.
  Problem(
      const Observations& window, Model complete_model,
      absl::FunctionRef<bool()> interrupted = [] { return false; });

  const Observations& observations;
  Model model;
  std::vector<SensorModel> sensors;  // Follows Observations::sensors.
  Dynamics dynamics;
  SensorNoise noise;
  Silence silence;
  Credibilities credibilities;
};

}  // namespace hindsight::internal

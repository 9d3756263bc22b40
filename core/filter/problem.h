// A window together with a complete model: all that the objective depends on.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/filter/credibilities.h"
#include "core/motion/dynamics.h"
#include "core/sensors/detection_probability.h"
#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"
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
  DetectionProbability detection;
  Credibilities credibilities;
};

}  // namespace hindsight::internal

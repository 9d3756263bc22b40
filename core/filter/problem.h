// A window together with a complete model: all that the objective depends on.
#pragma once

#include "core/attributes/attributes.h"
#include "core/filter/credibilities.h"
#include "core/filter/state_space.h"
#include "core/sensors/detection_probability.h"
#include "hindsight/model.h"

namespace hindsight::internal {

struct Problem : StateSpace {
  // `complete_model` must leave nothing to estimate. Unusable if `interrupted` returned true.
  Problem(
      const Observations& window, Model complete_model,
      absl::FunctionRef<bool()> interrupted = [] { return false; })
      : StateSpace(window, complete_model, interrupted),
        model(std::move(complete_model)),
        detection(observations, model, sensors),
        attributes(observations, model) {
    if (!interrupted()) credibilities = Credibilities(*this, model, detection);
  }

  Model model;
  DetectionProbability detection;
  Attributes attributes;
  Credibilities credibilities;
};

}  // namespace hindsight::internal

// A window together with a complete model: all that the objective depends on.
#pragma once

#include "core/attributes/attributes.h"
#include "core/filter/credibilities.h"
#include "core/filter/state_space.h"
#include "core/sensors/detection_probability.h"
#include "hindsight/model.h"

namespace hindsight::internal {

struct Problem : StateSpace {
  // `complete_model` must leave nothing to estimate. It shares the work out if given a `run`.
  // Unusable if `interrupted` returned true.
  Problem(
      const Observations& window, Model complete_model, RunControl* run = nullptr,
      absl::FunctionRef<bool()> interrupted = [] { return false; })
      : StateSpace(window, complete_model, run, interrupted),
        model(std::move(complete_model)),
        detection(observations, model, sensors, run),
        attributes(observations, model) {
    if (!interrupted()) credibilities = Credibilities(*this, model, detection, run);
  }

  bool HasPapersObjective() const {
    return std::ranges::any_of(
        sensors, [](const SensorModel& each) { return each.false_alarm_credibility.has_value(); });
  }

  // A path's detections lie a scan apart in every table, so a walk along it asks for them early.
  void PrefetchBeyond(std::span<const Index> path, std::size_t place) const {
    constexpr std::size_t kLead = 4;
    const Index d = path[std::min(place + kLead, path.size() - 1)];
    __builtin_prefetch(&observations.position[d]);
    __builtin_prefetch(&observations.scan_of[d]);
    __builtin_prefetch(&credibilities.later[d]);
    noise.Prefetch(d);
  }

  Model model;
  DetectionProbability detection;
  Attributes attributes;
  Credibilities credibilities;
};

}  // namespace hindsight::internal

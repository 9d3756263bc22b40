// Fits every component's parameters together, on the innovations of a sample of the tracks.
#pragma once

#include "core/estimation/component.h"

namespace hindsight::internal {

// Points into `model`, and gives its unset parameters their first values.
std::vector<Parameter> DeclareParameters(const Setting& setting, const Observations& observations,
                                         const Scales& scales, Model& model);

struct ParameterFit {
  double price = 0;
  bool at_peak = false;
  std::vector<std::string> unsettled;
};

// Climbs for at most this many steps from the values in `model`, with the filter that a search
// uses.
ParameterFit FitParameters(const Setting& setting, const Estimate& estimate, int most_steps,
                           Model& model);

}  // namespace hindsight::internal

// The values of a model that a window needs, and first guesses at them.
#pragma once

#include <string>
#include <vector>

#include "core/estimation/scales.h"

namespace hindsight::internal {

// A size in the motion or sensor model.
struct Size {
  std::string name;  // Its path in Model.
  std::optional<double>* value;
  double guess;
  double Behaviour::*scale;  // The factor that a behaviour puts on it, or null.
};

// The sizes in `model` that apply to this window and that `given` leaves unset. Both models must
// have their implied values.
std::vector<Size> ListUnknownSizes(const Observations& observations, const Model& given,
                                   const Scales& scales, Model& model);

// The nearest size that a caller could pass back.
double ValidSize(double size);

// Whether nothing that the window needs is unset.
bool IsComplete(const Observations& observations, const Model& given);

// The path in Model of one sensor's field.
std::string SensorField(const std::string& sensor, const char* field);

}  // namespace hindsight::internal

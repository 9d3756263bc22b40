// The defaults that a model's given values imply for its other ones.
#pragma once

#include <string>

#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// The sensor's own entry, with Model::all_sensors wherever that is unset.
SensorModel ModelOfSensor(const Model& model, const std::string& name);

// Of each of the window's sensors, in order.
std::vector<SensorModel> ModelsOfSensors(const Model& model, const Observations& observations);

// Gives each of the window's sensors a full entry of its own, and applies the documented defaults.
// What is then unset, and is needed, has to be estimated.
Model WithImpliedValues(const Model& given, const Observations& observations);

// The form in which a model is reported: a lone sensor's values are those of all sensors.
Model ForReport(Model model);

}  // namespace hindsight::internal

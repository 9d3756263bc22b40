#include "core/filter/problem.h"

#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

std::vector<SensorModel> ModelsInOrder(const Observations& observations, const Model& model) {
  std::vector<SensorModel> sensors;
  sensors.reserve(observations.sensors.size());
  for (const SensorInfo& sensor : observations.sensors) {
    sensors.push_back(ModelOfSensor(model, sensor.name));
  }
  return sensors;
}

}  // namespace

Problem::Problem(const Observations& window, Model complete_model,
                 absl::FunctionRef<bool()> interrupted)
    : observations(window),
      model(std::move(complete_model)),
      sensors(ModelsInOrder(observations, model)),
      dynamics(observations, model.motion),
      noise(observations, sensors, model.motion, interrupted),
      detection(observations, model, sensors) {
  if (!interrupted()) credibilities = Credibilities(observations, model, sensors, noise);
}

}  // namespace hindsight::internal

// How objects move and how they are measured: all that a filter depends on.
#pragma once

#include <memory>
#include <vector>

#include "core/motion/dynamics.h"
#include "core/sensors/observations.h"
#include "core/sensors/sensor_noise.h"

namespace hindsight::internal {

// It is cheap to make, so fitting can try many.
struct StateSpace {
  // It shares the work out if given a `run`. Unusable if `interrupted` returned true.
  StateSpace(
      const Observations& window, const Model& complete_model, RunControl* run = nullptr,
      absl::FunctionRef<bool()> interrupted = [] { return false; });

  // With the noise of `other`, whose sensors must be the same.
  StateSpace(const StateSpace& other, const MotionModel& motion);

  // What the noise of a box like this one is multiplied by, as a variance.
  double BoxFactorOf(Index detection) const {
    const Point& box = observations.position[detection];
    return dynamics.BoxFactor(box[2], box[3]);
  }

  const Observations& observations;
  std::vector<SensorModel> sensors;  // Follows Observations::sensors.
  Dynamics dynamics;
  std::shared_ptr<const SensorNoise> shared_noise;
  const SensorNoise& noise;

  // 0 for Gaussian innovations. Otherwise, by the number of values measured, the log of the peak of
  // Student's density over the Gaussian's.
  double degrees_of_freedom;
  std::array<double, kMaxMeasurementRows + 1> log_student_peak;
};

}  // namespace hindsight::internal

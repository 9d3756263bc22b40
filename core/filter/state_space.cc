#include "core/filter/state_space.h"

#include "core/sensors/implied_values.h"

namespace hindsight::internal {

namespace {

std::array<double, kMaxMeasurementRows + 1> LogStudentPeaks(double degrees_of_freedom) {
  std::array<double, kMaxMeasurementRows + 1> peaks{};
  if (degrees_of_freedom == 0) return peaks;
  const double half = degrees_of_freedom / 2;
  peaks[1] = std::log(std::tgamma(half + 0.5) / std::tgamma(half) / std::sqrt(half));
  for (std::size_t count = 2; count < peaks.size(); ++count)
    peaks[count] =
        peaks[count - 2] + std::log1p(static_cast<double>(count - 2) / degrees_of_freedom);
  return peaks;
}

}  // namespace

StateSpace::StateSpace(const Observations& window, const Model& complete_model, RunControl* run,
                       absl::FunctionRef<bool()> interrupted)
    : observations(window),
      sensors(ModelsOfSensors(complete_model, observations)),
      dynamics(observations.timeline, observations.dimensions, complete_model.motion),
      shared_noise(
          std::make_shared<SensorNoise>(observations, sensors, complete_model, interrupted, run)),
      noise(*shared_noise),
      degrees_of_freedom(complete_model.motion.degrees_of_freedom.value_or(0)),
      log_student_peak(LogStudentPeaks(degrees_of_freedom)) {}

StateSpace::StateSpace(const StateSpace& other, const MotionModel& motion)
    : observations(other.observations),
      sensors(other.sensors),
      dynamics(observations.timeline, observations.dimensions, motion),
      shared_noise(other.shared_noise),
      noise(*shared_noise),
      degrees_of_freedom(motion.degrees_of_freedom.value_or(0)),
      log_student_peak(LogStudentPeaks(degrees_of_freedom)) {}

}  // namespace hindsight::internal

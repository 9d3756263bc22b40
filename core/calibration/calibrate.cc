#include "core/calibration/calibrate.h"

#include "core/model/implied_values.h"

namespace hindsight::internal {

// Until estimation is in place, what is left out takes the paper's value.
Calibration Calibrate(const Observations& observations, const Options& options,
                      RunControl& /*run*/) {
  Model model = WithImpliedValues(options.model, observations);
  const auto fill = [](std::optional<double>& value, double fallback) {
    value = value.value_or(fallback);
  };
  fill(model.motion.acceleration, 0.05);
  fill(model.motion.speed, 1);
  fill(model.death_credibility, 0.01);
  fill(model.birth_credibility, 1e-4);
  if (model.reporting == Reporting::kAsynchronous) fill(model.silence_time, 10);
  for (auto& [name, sensor] : model.sensors) {
    for (auto* noise :
         {&sensor.noise, &sensor.vertical_noise, &sensor.size_noise, &sensor.range_rate_noise})
      fill(*noise, 0.3);
    fill(sensor.miss_credibility, 0.2);
    fill(sensor.false_alarm_credibility, 0.01);
  }
  return {model};
}

}  // namespace hindsight::internal

#include "core/motion/dynamics.h"

namespace hindsight::internal {

Dynamics::Dynamics(const Timeline& times, int measured, const MotionModel& motion)
    : timeline(times),
      kind(motion.kind),
      dimensions(measured),
      moving_axes(dimensions == 3 ? 3 : 2),
      order(OrderOf(kind)),
      states(dimensions + (order - 1) * moving_axes + (kind == Motion::kCoordinatedTurn ? 1 : 0)),
      white_noise(times, order, motion.process_noise == ProcessNoise::kPerStep),
      behaviours(motion),
      common_switching(behaviours.Over(times.common_step(), times.common_step())) {
  const auto variance = [](const std::optional<double>& sigma) {
    return Square(sigma.value_or(0));
  };
  const Axis level = {variance(motion.acceleration), order > 1 ? variance(motion.speed) : 0,
                      variance(motion.diffusion),
                      order > 1 ? variance(motion.abrupt_change_speed) : 0};
  axes.fill(level);
  if (kind == Motion::kCustom) {
    custom = CustomMotion(motion.custom);
    states = custom.states;
    moving_axes = 0;
    return;
  }
  if (dimensions > 2) {
    Axis& vertical = axes[moving_axes - 1];
    if (motion.vertical_acceleration) vertical.acceleration = Square(*motion.vertical_acceleration);
    if (motion.vertical_diffusion) vertical.diffusion = Square(*motion.vertical_diffusion);
    if (motion.vertical_speed && order > 1) vertical.speed = Square(*motion.vertical_speed);
    if (level.speed > 0) vertical.abrupt_change *= vertical.speed / level.speed;
  }
  velocity_time = motion.velocity_time.value_or(0);
  if (velocity_time > 0) common_decay = DecayOver(times.common_step(), velocity_time);
  size_change = variance(motion.size_change);
  initial_acceleration = variance(motion.initial_acceleration);
  turn_rate = variance(motion.turn_rate_deg) * Square(kRadiansPerDegree);
  turn_rate_change = variance(motion.turn_rate_change_deg) * Square(kRadiansPerDegree);
  if (dimensions < 4) return;
  abrupt_size_change = variance(motion.abrupt_change_size);
  height_scale = motion.height_scale.value_or(1);
  inverse_height_scale = 1 / height_scale;
  if (motion.box_size) inverse_box_area = 1 / Square(*motion.box_size);
}

}  // namespace hindsight::internal

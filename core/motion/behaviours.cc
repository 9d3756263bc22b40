#include "core/motion/behaviours.h"

namespace hindsight::internal {

Behaviours::Behaviours(const MotionModel& motion)
    : switches(motion.behaviours.size() > 1 || motion.abrupt_change_time),
      plain(!switches && motion.behaviours.empty()),
      rates_(1 / motion.behaviour_time.value_or(kInfinity)) {
  for (int lane = 0; lane < kLanes && !motion.behaviours.empty(); ++lane) {
    const bool used = lane < std::ssize(motion.behaviours);
    const Behaviour& behaviour = motion.behaviours[used ? lane : 0];
    shares.v[lane] = used ? behaviour.share : 0;
    factors.acceleration.v[lane] = Square(behaviour.acceleration_scale);
    factors.speed.v[lane] = Square(behaviour.speed_scale);
    factors.noise.v[lane] = Square(behaviour.noise_scale);
    factors.diffusion.v[lane] = Square(behaviour.diffusion_scale);
  }
  if (motion.behaviours.empty()) shares.v[0] = 1;
  shares = shares / Total(shares);
  rates_.v[kAbruptLane] = 1 / motion.abrupt_change_time.value_or(kInfinity);
  if (!motion.abrupt_change_time) return;
  factors.abrupt_change.v[kAbruptLane] = 1;
  // Any behaviour may change abruptly, so that step allows for the wildest of them.
  for (Lanes* factor : {&factors.acceleration, &factors.noise, &factors.diffusion})
    factor->v[kAbruptLane] = Highest(*factor)[0];
}

ModeFactors<double> Behaviours::Blend(const Lanes& chances) const {
  const auto mean = [&](const Lanes& factor) { return Total(chances * factor)[0]; };
  return {mean(factors.acceleration), mean(factors.speed), mean(factors.noise),
          mean(factors.diffusion), mean(factors.abrupt_change)};
}

}  // namespace hindsight::internal

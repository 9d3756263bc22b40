// The motion model, bound to a window's time stamps.
#pragma once

#include <array>

#include "core/motion/behaviours.h"
#include "core/motion/custom_motion.h"
#include "core/motion/process_noise.h"
#include "core/motion/velocity_decay.h"

namespace hindsight::internal {

// A state is the measured values, then the velocity of each moving axis, then either their
// accelerations or the turn rate. The measured values beyond the moving axes are a box's size.
struct Dynamics {
  // `motion` must leave nothing to estimate. `measured` counts the values of a position.
  Dynamics(const Timeline& times, int measured, const MotionModel& motion);

  // The square of the size of a box, over that at which the model holds. It scales every variance.
  template <class T>
  T BoxFactor(const T& width, const T& height) const {
    // A box that has shrunk to nothing is no more certain for that.
    constexpr double kLeastFactor = 1e-3;
    return inverse_box_area > 0 ? Max(width * height * inverse_box_area, kLeastFactor) : T{1};
  }

  // Either way in time.
  Coasting Between(int from_step, int to_step) const {
    const double t = timeline.Elapsed(from_step, to_step);
    if (velocity_time == 0)
      return {t, 1, white_noise.Between(from_step, to_step), AbruptChangeWithin(t)};
    return timeline.IsCommonStep(t) ? common_decay : DecayOver(t, velocity_time);
  }

  Behaviours::Transition SwitchingBetween(int from_step, int to_step) const {
    const double span = std::abs(timeline.Elapsed(from_step, to_step));
    // A box's abrupt changes, of size and of velocity, are mostly its detector's, and those do not
    // build up while it is unseen. If they did, nearly any box could end a long gap.
    const bool boxes = dimensions == 4;
    const int steps = boxes ? std::max(std::abs(to_step - from_step), 1) : 1;
    if (steps == 1 && timeline.IsCommonStep(span)) return common_switching;
    return behaviours.Over(span, span / steps);
  }

  const Timeline& timeline;
  Motion kind;
  int dimensions;
  int moving_axes;
  int order;
  int states;
  WhiteNoise white_noise;
  Behaviours behaviours;
  Behaviours::Transition common_switching;
  CustomMotion custom;

  // Variances by moving axis.
  struct Axis {
    double acceleration = 0, speed = 0, diffusion = 0, abrupt_change = 0;
  };
  std::array<Axis, 3> axes{};

  // The other variances. A box's size follows a random walk.
  double size_change = 0;
  double abrupt_size_change = 0;
  double height_scale = 1, inverse_height_scale = 1;  // On the standard deviations.
  double initial_acceleration = 0;
  double turn_rate = 0;
  double turn_rate_change = 0;

  double velocity_time = 0;  // 0 if velocities do not decay.
  Coasting common_decay;

  double inverse_box_area = 0;  // 0 if size plays no part.
};

}  // namespace hindsight::internal

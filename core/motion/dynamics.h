// The motion model, bound to a window's time stamps.
#pragma once

#include <array>
#include <vector>

#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// The covariance that noise of unit strength adds to one axis's position, velocity and
// acceleration.
struct Diffusion {
  double pp = 0, pv = 0, vv = 0, pa = 0, va = 0, aa = 0;
};

// How many times the driving noise is integrated to give a position.
constexpr int OrderOf(Motion kind) {
  if (kind == Motion::kRandomWalk) return 1;
  return kind == Motion::kConstantAcceleration ? 3 : 2;
}

// A state is the measured values, then the velocity of each moving axis, then either their
// accelerations or the turn rate. A custom model is transformed so that it starts the same way.
class Dynamics {
 public:
  // `motion` must leave nothing to estimate.
  Dynamics(const Observations& observations, const MotionModel& motion);

  double Elapsed(int from_step, int to_step) const { return times_[to_step] - times_[from_step]; }

  // Either way in time.
  Diffusion Diffuse(int from_step, int to_step) const {
    const double t = Elapsed(from_step, to_step);
    if (order != 2 || (per_step_ && even_step_ == 0)) return DiffuseAnyhow(from_step, to_step);
    const double span = std::abs(t);
    if (!per_step_) return {t * t * span / 3, t * span / 2, span};
    const double vv = span * even_step_;
    return {vv * (t * t / 3 - Square(even_step_) / 12), vv * t / 2, vv};
  }

  Motion kind;
  int dimensions;
  int moving_axes;
  int order;
  int states;

  // Of the noise that drives each measured value; a box's size follows a random walk.
  Point noise_variance{};
  double turn_variance = 0;

  // Of each state that a first detection does not measure.
  std::array<double, kMaxStates> birth_variance{};

  // At least one, with shares that sum to 1.
  std::vector<Behaviour> behaviours;
  double behaviour_time = kInfinity;

  // 0 for Gaussian innovations. Otherwise, by the number of values measured, the log of the peak of
  // Student's density over the Gaussian's.
  double degrees_of_freedom;
  std::array<double, kMaxDimensions + 2> log_student_peak{};

  // Row-major, states × states.
  struct Custom {
    std::vector<double> transition, inverse_transition, process_noise, to_callers_state;
  } custom;

 private:
  Diffusion DiffuseAnyhow(int from_step, int to_step) const;
  void Transform(const CustomModel& model);

  const std::vector<double>& times_;
  bool per_step_;
  double even_step_ = 0;  // The length of every step, or 0 if they differ.
};

}  // namespace hindsight::internal

// The Kalman filter for the commonest model, and the paper's.
#pragma once

#include "core/filter/filter.h"

namespace hindsight::internal {

// Nearly constant velocity in the plane, with noise that is alike in all directions. The two axes
// then share one 2 × 2 covariance, and a step is a few scalar operations.
class PlanarFilter {
 public:
  struct State {
    double x, y, vx, vy;
    double pp, pv, vv;
  };

  static bool Suits(const Problem& problem) {
    const Dynamics& dynamics = problem.dynamics;
    return dynamics.kind == Motion::kConstantVelocity && dynamics.dimensions == 2 &&
           dynamics.behaviours == std::vector<Behaviour>(1) && dynamics.degrees_of_freedom == 0 &&
           problem.noise.isotropic();
  }

  explicit PlanarFilter(const Problem& problem)
      : position_(problem.observations.position),
        dynamics_(problem.dynamics),
        noise_(problem.noise) {}

  void Start(Index detection, State& state) const {
    const Point& z = position_[detection];
    state = {z[0], z[1], 0, 0, noise_[detection].largest_variance, 0, dynamics_.birth_variance[2]};
  }

  void Predict(const State& from, int from_step, int to_step, State& to) const {
    const double t = dynamics_.Elapsed(from_step, to_step);
    const Diffusion added = dynamics_.Diffuse(from_step, to_step);
    const double strength = dynamics_.noise_variance[0];
    const double pv = from.pv + t * from.vv;
    to = {from.x + t * from.vx,
          from.y + t * from.vy,
          from.vx,
          from.vy,
          from.pp + t * (from.pv + pv) + strength * added.pp,
          pv + strength * added.pv,
          from.vv + strength * added.vv};
  }

  static bool Gate(const State& state, const GateRequest& request, Box& box) {
    return WidenGate(state.x, state.y, state.pp, state.pp, request, box);
  }

  double Fit(const State& state, Index detection) const {
    State updated = state;
    return Update(updated, detection);
  }

  double Update(State& state, Index detection) const {
    const Noise& noise = noise_[detection];
    const double dx = position_[detection][0] - state.x;
    const double dy = position_[detection][1] - state.y;
    const double precision = 1 / (state.pp + noise.largest_variance);
    const double kept = noise.largest_variance * precision;
    const double position_gain = state.pp * precision;
    const double velocity_gain = state.pv * precision;
    state = {state.x + position_gain * dx,
             state.y + position_gain * dy,
             state.vx + velocity_gain * dx,
             state.vy + velocity_gain * dy,
             state.pp * kept,
             state.pv * kept,
             state.vv - velocity_gain * state.pv};
    const double fit = -(dx * dx + dy * dy) * precision / 2;
    return noise.counts_volume ? fit + std::log(kept) : fit;
  }

  static Kinematics MotionOf(const State& state) { return {state.x, state.y, state.vx, state.vy}; }

  static double Difference(const State& a, const State& b) {
    const double position = Square(a.x - b.x) + Square(a.y - b.y);
    const double velocity = Square(a.vx - b.vx) + Square(a.vy - b.vy);
    return (position + Square(a.pp - b.pp) / a.pp) / a.pp + (a.vv > 0 ? velocity / a.vv : 0);
  }

 private:
  const std::vector<Point>& position_;
  const Dynamics& dynamics_;
  const SensorNoise& noise_;
};

}  // namespace hindsight::internal

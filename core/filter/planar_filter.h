// The Kalman filter for the commonest model, and the paper's.
#pragma once

#include "core/base/fast_log.h"
#include "core/filter/filter.h"

namespace hindsight::internal {

// One behaviour of nearly constant velocity or a random walk in the plane, with Gaussian noise that
// is alike in all directions. The two axes then share one 2 × 2 covariance, and a step is a few
// scalar operations.
class PlanarFilter {
 public:
  struct State {
    double x, y, vx, vy;
    double pp, pv, vv;
  };

  explicit PlanarFilter(const StateSpace& space)
      : observations_(space.observations),
        position_(space.observations.position),
        dynamics_(space.dynamics),
        noise_(space.noise) {}

  double Start(Index detection, State& state) const {
    const Point& z = position_[detection];
    state = {z[0], z[1], 0, 0, noise_[detection].largest_variance, 0, dynamics_.axes[0].speed};
    return 0;
  }

  [[gnu::always_inline]] void Predict(const State& from, int from_step, int to_step,
                                      State& to) const {
    const double t = dynamics_.timeline.Elapsed(from_step, to_step);
    const AxisCovariance added = dynamics_.white_noise.Between(from_step, to_step);
    const double strength = dynamics_.axes[0].acceleration;
    const double pv = from.pv + t * from.vv;
    to = {from.x + t * from.vx,
          from.y + t * from.vy,
          from.vx,
          from.vy,
          from.pp + t * (from.pv + pv) +
              (strength * added.pp + dynamics_.axes[0].diffusion * std::abs(t)),
          pv + strength * added.pv,
          from.vv + strength * added.vv};
  }

  [[gnu::always_inline]] static bool Gate(const State& state, const GateRequest& request,
                                          Box& box) {
    const double spread = state.pp + request.noise_variance;
    const double budget =
        request.budget - (request.counts_volume ? FastLog(spread / request.noise_variance) : 0);
    if (!(budget > 0)) return false;
    const double reach = std::sqrt(2 * budget * spread);
    box.Include(state.x, state.y, reach, reach);
    return true;
  }

  [[gnu::always_inline]] double Fit(const State& state, Index detection,
                                    double /*needed*/ = -kInfinity) const {
    State updated = state;
    return Update(updated, detection);
  }

  [[gnu::always_inline]] double Update(State& state, Index detection) const {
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
    return noise.counts_volume ? fit + FastLog(kept) : fit;
  }

  void Advance(std::span<Walk<State>> walks) const {
    for (auto& [state, last, fit] : walks) {
      Predict(state, observations_.StepOf(last[0]), observations_.StepOf(last[1]), state);
      *++fit = Update(state, *++last);
    }
  }

  static Kinematics MotionOf(const State& state) { return {state.x, state.y, state.vx, state.vy}; }

  static double Difference(const State& a, const State& b) {
    const double position = Square(a.x - b.x) + Square(a.y - b.y);
    const double velocity = Square(a.vx - b.vx) + Square(a.vy - b.vy);
    return (position + Square(a.pp - b.pp) / a.pp) / a.pp + (a.vv > 0 ? velocity / a.vv : 0);
  }

 private:
  const Observations& observations_;
  const std::vector<Point>& position_;
  const Dynamics& dynamics_;
  const SensorNoise& noise_;
};

}  // namespace hindsight::internal

// The Kalman filter where the axes do not interact, for all modes at once.
#pragma once

#include "core/filter/gaussian.h"
#include "core/filter/state_space.h"

namespace hindsight::internal {

// Each axis is a position and a velocity. Axes with the same model share one 2 × 2 covariance: all
// but the last if that is `kVertical`, and otherwise all. A box's width and height share a
// variance, since the height is kept in the unit of its scale.
template <int kAxes, bool kVertical, bool kBox>
class AxisKalman {
 public:
  static constexpr int kGroups = kVertical ? 2 : 1;
  static constexpr int kWidth = 2 * kAxes;     // The place of a box's width among the means.
  static constexpr int kOfSize = 3 * kGroups;  // That of its variance.
  using State = Gaussian<Lanes, kWidth + (kBox ? 2 : 0), kOfSize + (kBox ? 1 : 0)>;
  using Factors = ModeFactors<Lanes>;

  explicit AxisKalman(const StateSpace& space) : space_(space), dynamics_(space.dynamics) {}

  Innovation<Lanes> Start(Index detection, const Factors& factors, State& state) const {
    const Noise& noise = space_.noise[detection];
    const Point& z = space_.observations.position[detection];
    const double box = kBox ? space_.BoxFactorOf(detection) : 1;
    for (int axis = 0; axis < kAxes; ++axis) {
      const bool known = axis < noise.rows;
      state.mean[axis] = known ? z[axis] : space_.observations.typical_height;
      state.mean[kAxes + axis] = 0;
      Lanes* own = &state.covariance[3 * GroupOf(axis)];
      own[0] = known ? factors.noise * (noise.covariance[axis][axis] * box)
                     : Square(space_.observations.height_spread);
      own[1] = 0;
      own[2] = factors.speed * (dynamics_.axes[axis].speed * box);
    }
    if constexpr (kBox) {
      state.mean[kWidth] = z[2];
      state.mean[kWidth + 1] = z[3] * dynamics_.inverse_height_scale;
      state.covariance[kOfSize] = factors.noise * (noise.covariance[2][2] * box);
    }
    Innovation<Lanes> innovation;
    CorrectVelocity(detection, noise, factors.noise, state, innovation);
    return innovation;
  }

  void Predict(int from_step, int to_step, const Factors& factors, State& state) const {
    const double t = dynamics_.timeline.Elapsed(from_step, to_step);
    const auto [reach, kept, smooth, sudden] = dynamics_.Between(from_step, to_step);
    const Lanes box = BoxFactor(state);
#pragma GCC unroll 3
    for (int axis = 0; axis < kAxes; ++axis) {
      state.mean[axis] += reach * state.mean[kAxes + axis];
      state.mean[kAxes + axis] *= kept;
    }
#pragma GCC unroll 2
    for (int group = 0; group < kGroups; ++group) {
      const Dynamics::Axis& model = dynamics_.axes[FirstOf(group)];
      const Lanes push = factors.acceleration * model.acceleration * box;
      const Lanes kick = factors.abrupt_change * model.abrupt_change * box;
      Lanes* own = &state.covariance[3 * group];
      const Lanes pv = own[1] + reach * own[2];
      own[0] += reach * (own[1] + pv) + (push * smooth.pp + kick * sudden.pp +
                                         factors.diffusion * (model.diffusion * std::abs(t)) * box);
      own[1] = kept * pv + (push * smooth.pv + kick * sudden.pv);
      own[2] = Square(kept) * own[2] + (push * smooth.vv + kick * sudden.vv);
    }
    if constexpr (kBox) {
      // One edge of a box jumps, which moves its centre half as far.
      const Lanes jump = factors.abrupt_change * dynamics_.abrupt_size_change * box;
      state.covariance[kOfSize] +=
          factors.acceleration * (dynamics_.size_change * std::abs(t)) * box + jump;
#pragma GCC unroll 2
      for (int group = 0; group < kGroups; ++group) state.covariance[3 * group] += jump * 0.25;
    }
  }

  Innovation<Lanes> Update(Index detection, const Factors& factors, State& state) const {
    const Noise& noise = space_.noise[detection];
    const Point& z = space_.observations.position[detection];
    const Lanes noise_factor = factors.noise * BoxFactor(state);
    Innovation<Lanes> innovation;
#pragma GCC unroll 2
    for (int group = 0; group < kGroups; ++group) {
      const int axis = FirstOf(group);
      if (axis < 2 || noise.rows > 2)
        Correct<0>(group, z.data(), noise.covariance[axis][axis], noise_factor, state, innovation);
    }
    if constexpr (kBox) {
      const double variance = noise.covariance[2][2];
      const Lanes precision = 1 / (state.covariance[kOfSize] + variance * noise_factor);
      const Lanes gain = state.covariance[kOfSize] * precision;
#pragma GCC unroll 2
      for (int side = 0; side < 2; ++side) {
        const Lanes error = z[2 + side] * (side == 0 ? 1 : dynamics_.inverse_height_scale) -
                            state.mean[kWidth + side];
        state.mean[kWidth + side] += gain * error;
        innovation.distance += error * error * precision;
      }
      state.covariance[kOfSize] = gain * variance * noise_factor;
      innovation.sharpness *= Square(variance * precision);
      innovation.values += 2;
    }
    CorrectVelocity(detection, noise, noise_factor, state, innovation);
    return innovation;
  }

  // What the innovations of all positions with one noise share.
  struct Factored {
    std::array<Lanes, kGroups> precision;  // 0 for a group that is not measured.
    Lanes size_precision;
    Innovation<Lanes> of_exact_fit;
  };

  Factored Factor(const Noise& noise, const Factors& factors, const State& state) const {
    const Lanes noise_factor = factors.noise * BoxFactor(state);
    Factored factored{};
    const auto measure = [&](const Lanes& predicted, double variance, int values) {
      const Lanes precision = 1 / (predicted + variance * noise_factor);
      const Lanes each = variance * precision;
      factored.of_exact_fit.sharpness *= values == 1 ? each : Square(each);
      factored.of_exact_fit.values += values;
      return precision;
    };
#pragma GCC unroll 2
    for (int group = 0; group < kGroups; ++group) {
      const int axis = FirstOf(group);
      if (axis < 2 || noise.rows > 2) {
        factored.precision[group] =
            measure(state.covariance[3 * group], noise.covariance[axis][axis], SizeOf(group));
      }
    }
    if constexpr (kBox)
      factored.size_precision = measure(state.covariance[kOfSize], noise.covariance[2][2], 2);
    return factored;
  }

  // The distance that Update() would find, for a detection with no velocity.
  Lanes DistanceTo(Index detection, const Factored& factored, const State& state) const {
    const Point& z = space_.observations.position[detection];
    Lanes distance = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < kAxes; ++axis)
      distance += Square(z[axis] - state.mean[axis]) * factored.precision[GroupOf(axis)];
    if constexpr (kBox) {
      distance += (Square(z[2] - state.mean[kWidth]) +
                   Square(z[3] * dynamics_.inverse_height_scale - state.mean[kWidth + 1])) *
                  factored.size_precision;
    }
    return distance;
  }

  Footprint<Lanes> FootprintOf(const State& state, const Factors& factors) const {
    Footprint<Lanes> footprint = {state.mean[0],
                                  state.mean[1],
                                  state.mean[kAxes],
                                  state.mean[kAxes + 1],
                                  state.covariance[0],
                                  state.covariance[3 * GroupOf(1)],
                                  factors.noise * BoxFactor(state)};
    if constexpr (kBox) {
      footprint.further_sharpness =
          1 / Square(state.covariance[kOfSize] / space_.noise.largest_size_variance() +
                     footprint.noise_factor);
    }
    return footprint;
  }

  // The outer product of a difference between means, in the layout of a covariance.
  static auto Outer(const decltype(State::mean)& shift) {
    decltype(State::covariance) outer;
#pragma GCC unroll 2
    for (int group = 0; group < kGroups; ++group) {
      const int axis = FirstOf(group);
      const auto product = [&](int a, int b) {
        const Lanes first = shift[axis + a] * shift[axis + b];
        return SizeOf(group) == 1 ? first
                                  : (first + shift[axis + 1 + a] * shift[axis + 1 + b]) * 0.5;
      };
      outer[3 * group] = product(0, 0);
      outer[3 * group + 1] = product(0, kAxes);
      outer[3 * group + 2] = product(kAxes, kAxes);
    }
    if constexpr (kBox) outer[kOfSize] = (Square(shift[kWidth]) + Square(shift[kWidth + 1])) * 0.5;
    return outer;
  }

  // The place of a mean's variance.
  static constexpr int VarianceOf(int mean) {
    return mean >= kWidth ? kOfSize : 3 * GroupOf(mean % kAxes) + 2 * (mean / kAxes);
  }

 private:
  static constexpr int GroupOf(int axis) { return kVertical && axis == kAxes - 1 ? 1 : 0; }
  static constexpr int FirstOf(int group) { return group * (kAxes - 1); }
  static constexpr int SizeOf(int group) { return group == 1 ? 1 : kAxes + 1 - kGroups; }

  Lanes BoxFactor(const State& state) const {
    if constexpr (kBox)
      return dynamics_.BoxFactor(state.mean[kWidth],
                                 state.mean[kWidth + 1] * dynamics_.height_scale);
    return 1;
  }

  // Measures the positions of a group if `kOrder` is 0, and its velocities if it is 1.
  template <int kOrder>
  static void Correct(int group, const double* values, double variance, const Lanes& noise_factor,
                      State& state, Innovation<Lanes>& innovation) {
    Lanes& seen = state.covariance[3 * group + 2 * kOrder];
    Lanes& shared = state.covariance[3 * group + 1];
    Lanes& unseen = state.covariance[3 * group + 2 - 2 * kOrder];
    const Lanes noise = variance * noise_factor;
    const Lanes precision = 1 / (seen + noise);
    const Lanes own_gain = seen * precision;
    const Lanes other_gain = shared * precision;
    const int end = FirstOf(group) + SizeOf(group);
#pragma GCC unroll 2
    for (int axis = FirstOf(group); axis < end; ++axis) {
      const Lanes error = values[axis] - state.mean[axis + kOrder * kAxes];
      state.mean[axis + kOrder * kAxes] += own_gain * error;
      state.mean[axis + (1 - kOrder) * kAxes] += other_gain * error;
      innovation.distance += error * error * precision;
      innovation.sharpness *= variance * precision;
      ++innovation.values;
    }
    unseen = Max(unseen - other_gain * shared, 0);
    shared = other_gain * noise;
    seen = own_gain * noise;
  }

  void CorrectVelocity(Index detection, const Noise& noise, const Lanes& noise_factor, State& state,
                       Innovation<Lanes>& innovation) const {
    if (kBox || noise.velocity_rows == 0) return;
    const double* velocity = space_.observations.details[detection].velocity.data();
    Correct<1>(0, velocity, noise.velocity_variance, noise_factor, state, innovation);
    if constexpr (kAxes == 3) {
      if (noise.velocity_rows == 3)
        Correct<1>(1, velocity, noise.velocity_variance, noise_factor, state, innovation);
    }
  }

  const StateSpace& space_;
  const Dynamics& dynamics_;
};

using PlaneKalman = AxisKalman<2, false, false>;
using SpaceKalman = AxisKalman<3, true, false>;
using BoxKalman = AxisKalman<2, true, true>;

}  // namespace hindsight::internal

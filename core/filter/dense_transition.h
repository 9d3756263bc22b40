// The prediction step of the Kalman filter for any motion.
#pragma once

#include <algorithm>

#include "core/filter/gaussian.h"
#include "core/filter/state_space.h"
#include "core/motion/coordinated_turn.h"

namespace hindsight::internal {

// See DenseKalman for T and N. The covariance is kept as one triangle, so it stays symmetric.
template <class T, int N>
class DenseTransition {
 public:
  using State = Gaussian<T, N, N*(N + 1) / 2>;
  using Factors = ModeFactors<T>;
  using Matrix = std::array<std::array<T, N>, N>;

  explicit DenseTransition(const Dynamics& dynamics) : dynamics_(dynamics) {}

  static constexpr int PlaceOf(int i, int j) {
    return i < j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
  }

  void Predict(int from_step, int to_step, const Factors& factors, State& state) const {
    const double t = dynamics_.timeline.Elapsed(from_step, to_step);
    if constexpr (N > 4) {
      if (dynamics_.kind == Motion::kCustom)
        return PredictCustom(to_step - from_step, factors, state);
      if (dynamics_.kind == Motion::kCoordinatedTurn) {
        // At a given turn rate the motion is linear, so the mean has no slope by the rate.
        Matrix jacobian = Jacobian(state, from_step, to_step);
        CarryCovariance(jacobian, state);
        for (int i = 0; i + 1 < dynamics_.states; ++i) jacobian[i][dynamics_.states - 1] = 0;
        CarryMean(jacobian, state);
        return AddProcessNoise(t, dynamics_.Between(from_step, to_step), factors, state);
      }
    }
    const Coasting step = dynamics_.Between(from_step, to_step);
    Coast(step.reach, state);
    if (step.kept < 1) Decay(step.kept, state);
    AddProcessNoise(t, step, factors, state);
  }

  // The derivative of Predict()'s mean.
  Matrix Jacobian(const State& from, int from_step, int to_step) const {
    Matrix jacobian;
    for (int i = 0; i < N; ++i) {
      jacobian[i].fill(0);
      jacobian[i][i] = 1;
    }
    if (N > 4 && dynamics_.kind == Motion::kCustom) {
      for (int step = from_step; step < to_step; ++step)
        jacobian = Product(Padded(dynamics_.custom.transition), jacobian);
      return jacobian;
    }
    const double t = dynamics_.timeline.Elapsed(from_step, to_step);
    const Coasting step = dynamics_.Between(from_step, to_step);
    ForEachShear(step.reach, [&](int to, int by, double factor) {
      jacobian[to][by] = factor;
      jacobian[by][by] = step.kept;
    });
    if (N > 4 && dynamics_.kind == Motion::kCoordinatedTurn) AddTurn(from, t, jacobian);
    return jacobian;
  }

 protected:
  int dimensions() const {
    return N == 4 ? 2 : std::clamp(dynamics_.dimensions, 2, kMaxDimensions);
  }
  int moving_axes() const { return N == 4 ? 2 : std::clamp(dynamics_.moving_axes, 0, 3); }

  T BoxFactor(const State& state) const {
    return N == 4 ? T{1} : dynamics_.BoxFactor(state.mean[2], state.mean[3]);
  }

  template <class Visit>
  static void ForEachEntry(const Visit& visit) {
#pragma GCC unroll 9
    for (int i = 0; i < N; ++i) {
#pragma GCC unroll 9
      for (int j = 0; j <= i; ++j) visit(i, j);
    }
  }

  // Straight on, with no noise.
  void Coast(double t, State& state) const {
    ForEachShear(t, [&](int to, int by, double factor) {
      auto& entries = state.covariance;
      state.mean[to] += factor * state.mean[by];
      const T shared = entries[PlaceOf(to, by)];
#pragma GCC unroll 9
      for (int k = 0; k < N; ++k) {
        if (k != to) entries[PlaceOf(to, k)] += factor * entries[PlaceOf(by, k)];
      }
      entries[PlaceOf(to, to)] += factor * (shared + entries[PlaceOf(to, by)]);
    });
  }

 private:
  // Straight motion is a series of steps that each add a multiple of one state to another.
  template <class Shear>
  void ForEachShear(double t, const Shear& shear) const {
    if (dynamics_.order == 1) return;
    const int moving = moving_axes();
#pragma GCC unroll 3
    for (int axis = 0; axis < moving; ++axis) {
      const int velocity = dimensions() + axis;
      if (velocity >= N) break;
      shear(axis, velocity, t);
      if (dynamics_.order < 3 || velocity + moving >= N) continue;
      shear(axis, velocity + moving, t * t / 2);
      shear(velocity, velocity + moving, t);
    }
  }

  void AddTurn(const State& about, double t, Matrix& jacobian) const {
    const std::array<int, 4> places = {0, 1, dimensions(), dimensions() + 1};
    const int rate = dynamics_.states - 1;
    for (int lane = 0; lane < (std::is_same_v<T, Lanes> ? kLanes : 1); ++lane) {
      const auto mean = [&](int i) { return Lanes(about.mean[i])[lane]; };
      const auto set_column = [&](int column, const Kinematics& k) {
        const std::array<double, 4> values = {k.x, k.y, k.vx, k.vy};
        for (int i = 0; i < 4; ++i) {
          if constexpr (std::is_same_v<T, Lanes>) {
            jacobian[places[i]][column].v[lane] = values[i];
          } else {
            jacobian[places[i]][column] = values[i];
          }
        }
      };
      const CoordinatedTurn turn(mean(rate), t);
      set_column(places[2], turn.Apply({0, 0, 1, 0}));
      set_column(places[3], turn.Apply({0, 0, 0, 1}));
      set_column(rate, turn.ByRate({mean(0), mean(1), mean(places[2]), mean(places[3])}));
    }
  }

  void Decay(double kept, State& state) const {
    for (int v = dimensions(); v < std::min(dimensions() + moving_axes(), N); ++v) {
      state.mean[v] *= kept;
      for (int k = 0; k < N; ++k) state.covariance[PlaceOf(v, k)] *= k == v ? Square(kept) : kept;
    }
  }

  void AddProcessNoise(double t, const Coasting& step, const Factors& factors, State& state) const {
    const AxisCovariance& smooth = step.smooth;
    const AxisCovariance& sudden = step.sudden;
    const T box = BoxFactor(state);
    const T jump = factors.abrupt_change * dynamics_.abrupt_size_change * box;
    const auto add = [&](int i, int j, const T& value) {
      state.covariance[PlaceOf(i, j)] += value;
    };
    const int moving = moving_axes();
#pragma GCC unroll 3
    for (int p = 0; p < moving; ++p) {
      const Dynamics::Axis& model = dynamics_.axes[p];
      const T push = factors.acceleration * model.acceleration * box;
      const T kick = factors.abrupt_change * model.abrupt_change * box;
      add(p, p,
          push * smooth.pp + kick * sudden.pp + jump * 0.25 +
              factors.diffusion * (model.diffusion * std::abs(t)) * box);
      const int v = dimensions() + p;
      if (dynamics_.order < 2 || v >= N) continue;
      add(p, v, push * smooth.pv + kick * sudden.pv);
      add(v, v, push * smooth.vv + kick * sudden.vv);
      const int a = v + moving;
      if (dynamics_.order < 3 || a >= N) continue;
      add(p, a, push * smooth.pa);
      add(v, a, push * smooth.va);
      add(a, a, push * smooth.aa);
    }
    if constexpr (N > 4) {
      const T drift = factors.acceleration * std::abs(t);
      for (int side = moving_axes(); side < dimensions(); ++side)
        add(side, side,
            (drift * dynamics_.size_change * box + jump) *
                (side == 3 ? Square(dynamics_.height_scale) : 1));
      if (dynamics_.kind == Motion::kCoordinatedTurn)
        add(dynamics_.states - 1, dynamics_.states - 1, drift * dynamics_.turn_rate_change);
    }
  }

  void PredictCustom(int steps, const Factors& factors, State& state) const {
    const CustomMotion& custom = dynamics_.custom;
    const Matrix transition = Padded(steps > 0 ? custom.transition : custom.inverse_transition);
    const Matrix added = Padded(custom.process_noise);
    const auto add_noise = [&] {
      ForEachEntry([&](int i, int j) {
        state.covariance[PlaceOf(i, j)] += factors.acceleration * added[i][j];
      });
    };
    for (int step = 0; step < std::abs(steps); ++step) {
      if (steps < 0) add_noise();
      CarryMean(transition, state);
      CarryCovariance(transition, state);
      if (steps > 0) add_noise();
    }
  }

  Matrix Padded(const std::vector<double>& row_major) const {
    const int side = dynamics_.states;
    Matrix padded;
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j < N; ++j) padded[i][j] = i < side && j < side ? row_major[i * side + j] : 0;
    }
    return padded;
  }

  T Dot(const std::array<T, N>& a, const std::array<T, N>& b) const {
    T sum = 0;
    for (int k = 0; k < std::min(dynamics_.states, N); ++k) sum += a[k] * b[k];
    return sum;
  }

  Matrix Product(const Matrix& a, const Matrix& b) const {
    Matrix product;
    for (int j = 0; j < N; ++j) {
      std::array<T, N> column;
      for (int k = 0; k < N; ++k) column[k] = b[k][j];
      for (int i = 0; i < N; ++i) product[i][j] = Dot(a[i], column);
    }
    return product;
  }

  void CarryMean(const Matrix& transition, State& state) const {
    const std::array<T, N> before = state.mean;
    for (int i = 0; i < N; ++i) state.mean[i] = Dot(transition[i], before);
  }

  void CarryCovariance(const Matrix& transition, State& state) const {
    Matrix whole;
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j < N; ++j) whole[i][j] = state.covariance[PlaceOf(i, j)];
    }
    const Matrix half = Product(transition, whole);
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j <= i; ++j) state.covariance[PlaceOf(i, j)] = Dot(half[i], transition[j]);
    }
  }

  const Dynamics& dynamics_;
};

}  // namespace hindsight::internal

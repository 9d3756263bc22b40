// The Kalman filter for any motion and sensor; extended where they are not linear.
#pragma once

#include <vector>

#include "core/filter/dense_transition.h"
#include "core/sensors/bearing.h"
#include "core/sensors/slant_range.h"

namespace hindsight::internal {

// T is a number, or Lanes for all modes at once. N is the capacity of the state, and what a model
// leaves over stays 0. With 4, the model must be planar and have no more than velocities.
template <class T, int N>
class DenseKalman : public DenseTransition<T, N> {
 public:
  using Base = DenseTransition<T, N>;
  using Base::PlaceOf;
  using typename Base::Factors;
  using typename Base::State;
  using Vector = std::array<T, N>;

  // One scalar measurement, as a smoother needs to know it.
  struct Correction {
    std::array<double, N> row;
    Vector gain;
    T innovation, precision;
  };

  explicit DenseKalman(const StateSpace& space) : Base(space.dynamics), space_(space) {}

  Innovation<T> Start(Index detection, const Factors& factors, State& state) const {
    const Dynamics& dynamics = space_.dynamics;
    const Observations& observations = space_.observations;
    const Noise& noise = space_.noise[detection];
    const double box = space_.BoxFactorOf(detection);
    state.mean.fill(0);
    state.covariance.fill(0);
    for (int i = 0; i < noise.rows; ++i) {
      state.mean[i] = observations.position[detection][i];
      for (int j = 0; j <= i; ++j)
        state.covariance[PlaceOf(i, j)] = factors.noise * (noise.covariance[i][j] * box);
    }
    if (N > 4 && noise.slant) {
      const SlantStart start = StartOnSlant(observations, detection);
      for (int i = 0; i < 3; ++i) {
        state.mean[i] = start.place[i];
        for (int j = 0; j <= i; ++j) state.covariance[PlaceOf(i, j)] += start.covariance[i][j];
      }
    } else if (noise.rows < dynamics.dimensions) {
      state.mean[2] = observations.typical_height;
      state.covariance[PlaceOf(2, 2)] = Square(observations.height_spread);
    }
    for (int i = this->dimensions(); i < std::min(dynamics.states, N); ++i) {
      const int axis = dynamics.kind == Motion::kCustom ? 0 : i - dynamics.dimensions;
      state.covariance[PlaceOf(i, i)] = axis < std::max(dynamics.moving_axes, 1)
                                            ? factors.speed * (dynamics.axes[axis].speed * box)
                                        : dynamics.order == 3
                                            ? T{dynamics.initial_acceleration * box}
                                            : T{dynamics.turn_rate};
    }
    if (noise.clock_offset != 0) this->Coast(noise.clock_offset, state);
    MeasurementRows rows;
    space_.noise.AddVelocityRows(detection, rows);
    Innovation<T> innovation;
    Correct(rows, factors.noise * box, state, innovation, nullptr);
    return innovation;
  }

  Innovation<T> Update(Index detection, const Factors& factors, State& state,
                       std::vector<Correction>* record = nullptr) const {
    const Noise& noise = space_.noise[detection];
    const T noise_factor = factors.noise * this->BoxFactor(state);
    Innovation<T> innovation;
    if (N == 4 && !noise.bearing && noise.clock_offset == 0 && record == nullptr) {
      CorrectPlanarPosition(detection, noise, noise_factor, state, innovation);
      if (!space_.noise.measures_velocity()) return innovation;
      MeasurementRows rows;
      space_.noise.AddVelocityRows(detection, rows);
      Correct(rows, noise_factor, state, innovation, nullptr);
      return innovation;
    }
    MeasurementRows rows;
    double weakening = 1;
    const Vector3 place = {First(state.mean[0]), First(state.mean[1]), First(state.mean[2])};
    if (N > 4 && noise.slant && !IsInConeOfSilence(space_.observations, detection, place)) {
      weakening = AddSlantRows(space_.observations, detection, noise, place,
                               First(state.covariance[PlaceOf(2, 2)]), rows);
    } else if (noise.bearing) {
      AddBearingRows(space_.observations, detection, noise, PlaceOnBearing(detection, state), rows);
    } else {
      space_.noise.AddPositionRows(detection, rows);
    }
    rows.Delay(noise.clock_offset);
    if (space_.noise.measures_velocity()) space_.noise.AddVelocityRows(detection, rows);
    Correct(rows, noise_factor, state, innovation, record);
    innovation.sharpness *= weakening;
    return innovation;
  }

  Footprint<T> FootprintOf(const State& state, const Factors& factors) const {
    const int velocity = this->dimensions();
    const bool moves = space_.dynamics.order > 1 && space_.dynamics.moving_axes > 0;
    return {state.mean[0],
            state.mean[1],
            moves ? state.mean[velocity] : T{0},
            moves ? state.mean[velocity + 1] : T{0},
            state.covariance[PlaceOf(0, 0)],
            state.covariance[PlaceOf(1, 1)],
            factors.noise * this->BoxFactor(state)};
  }

  // The outer product of a difference between means, in the layout of a covariance.
  static auto Outer(const Vector& shift) {
    decltype(State::covariance) outer;
    Base::ForEachEntry([&](int i, int j) { outer[PlaceOf(i, j)] = shift[i] * shift[j]; });
    return outer;
  }

  static constexpr int VarianceOf(int mean) { return PlaceOf(mean, mean); }

 private:
  // Of the first mode.
  static double First(const T& value) { return Lanes(value)[0]; }

  // Where the first mode's object would be, given that it lies near the line of the bearing. A
  // prediction that is close to that line stands, or bearings from one place would draw it in to
  // where they all cross.
  Vector3 PlaceOnBearing(Index detection, const State& state) const {
    const Point& origin = space_.observations.ScanOf(detection).origin;
    const Vector3 sight = space_.observations.LineOfSight(detection);
    const double x = First(state.mean[0]);
    const double y = First(state.mean[1]);
    const double xy = First(state.covariance[PlaceOf(0, 1)]);
    const double along_x = First(state.covariance[PlaceOf(0, 0)]) * sight[1] - xy * sight[0];
    const double along_y = xy * sight[1] - First(state.covariance[PlaceOf(1, 1)]) * sight[0];
    const double off = (x - origin[0]) * sight[1] - (y - origin[1]) * sight[0];
    const double noise = Square(space_.noise[detection].angle_sigmas[0]) *
                         (Square(x - origin[0]) + Square(y - origin[1])) *
                         (Square(sight[0]) + Square(sight[1]));
    const double pull = off / Max(along_x * sight[1] - along_y * sight[0] + noise, 1e-200);
    constexpr double kNearlyLinear = 0.1;  // Radians.
    const double ahead = (x - origin[0]) * sight[0] + (y - origin[1]) * sight[1];
    const double drawn_in = (along_x * sight[0] + along_y * sight[1]) * pull;
    const double moved = std::abs(off) > kNearlyLinear * ahead && drawn_in < 0.9 * ahead ? pull : 0;
    return {x - along_x * moved, y - along_y * moved,
            this->dimensions() == 3 ? First(state.mean[2]) : 0};
  }

  // Whitened values are independent, so they are taken in one at a time and nothing is inverted.
  void Correct(MeasurementRows& rows, const T& noise_factor, State& state,
               Innovation<T>& innovation, std::vector<Correction>* record) const {
    const int measured = this->dimensions();
    const int moving = space_.dynamics.order > 1 ? this->moving_axes() : 0;
    for (const MeasurementRow& row : rows.all()) {
      std::array<double, N> h;
#pragma GCC unroll 9
      for (int i = 0; i < N; ++i) {
        h[i] = i < measured            ? row.position[i % kMaxDimensions]
               : i < measured + moving ? row.velocity[i - measured]
                                       : 0;
      }
      const Correction made = CorrectBy<N>(h, row.value, noise_factor, state, innovation);
      if (record != nullptr) record->push_back(made);
    }
  }

  // A planar radar's rows are mostly zeros, and this spares the work on those.
  void CorrectPlanarPosition(Index detection, const Noise& noise, const T& noise_factor,
                             State& state, Innovation<T>& innovation) const {
    const Point& z = space_.observations.position[detection];
    const Square4& w = noise.whitening;
    CorrectBy<1>({w[0][0]}, w[0][0] * z[0], noise_factor, state, innovation);
    CorrectBy<2>({w[1][0], w[1][1]}, w[1][0] * z[0] + w[1][1] * z[1], noise_factor, state,
                 innovation);
  }

  // Only the first `kSeen` entries of `h` may be other than 0.
  template <int kSeen>
  [[gnu::always_inline]] static Correction CorrectBy(const std::array<double, N>& h, double value,
                                                     const T& noise_factor, State& state,
                                                     Innovation<T>& innovation) {
    Vector shared;
    T variance = 0;
    T error = value;
#pragma GCC unroll 9
    for (int i = 0; i < N; ++i) {
      shared[i] = state.covariance[PlaceOf(i, 0)] * h[0];
#pragma GCC unroll 9
      for (int j = 1; j < kSeen; ++j) shared[i] += state.covariance[PlaceOf(i, j)] * h[j];
      if (i >= kSeen) continue;
      variance += shared[i] * h[i];
      error -= state.mean[i] * h[i];
    }
    const T precision = 1 / (Max(variance, T{0}) + noise_factor);
    Vector gain;
#pragma GCC unroll 9
    for (int i = 0; i < N; ++i) {
      gain[i] = shared[i] * precision;
      state.mean[i] += gain[i] * error;
    }
    Base::ForEachEntry(
        [&](int i, int j) { state.covariance[PlaceOf(i, j)] -= gain[i] * shared[j]; });
    innovation.distance += error * error * precision;
    innovation.sharpness *= precision;
    ++innovation.values;
    return {h, gain, error, precision};
  }

  const StateSpace& space_;
};

// The least capacity that suits the model: 4, 6 or kMaxStates.
inline int DenseCapacity(const Dynamics& dynamics) {
  if (dynamics.dimensions == 2 && dynamics.states <= 4 && dynamics.kind != Motion::kCustom)
    return 4;
  return dynamics.states <= 6 ? 6 : kMaxStates;
}

}  // namespace hindsight::internal

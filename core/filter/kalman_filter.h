// The Kalman filter for any motion and sensor; extended where they are not linear.
#pragma once

#include <array>

#include "core/filter/filter.h"

namespace hindsight::internal {

// N is the capacity of the state. What a model leaves over stays 0. Built for 4, 6 and 9.
template <int N>
class KalmanFilter {
 public:
  using Vector = std::array<double, N>;
  using Matrix = std::array<double, N * N>;

  struct State {
    Vector mean;
    Matrix covariance;
  };

  // One scalar measurement, as a smoother needs to know it.
  struct Correction {
    Vector row, gain;
    double innovation, precision;
  };
  struct Corrections {
    std::array<Correction, kMaxDimensions> each;
    int count = 0;
  };

  explicit KalmanFilter(const Problem& problem)
      : KalmanFilter(problem, problem.dynamics.behaviours.front()) {}
  KalmanFilter(const Problem& problem, const Behaviour& behaviour)
      : problem_(&problem),
        behaviour_(behaviour),
        log_noise_scale_(std::log(behaviour.noise_scale)) {}

  void Start(Index detection, State& state) const;
  void Predict(const State& from, int from_step, int to_step, State& to) const;
  bool Gate(const State& state, GateRequest request, Box& box) const;
  double Fit(const State& state, Index detection) const;
  // An update that is recorded for a smoother is a Gaussian one, whatever the model's tails.
  double Update(State& state, Index detection, Corrections* record = nullptr) const;
  Kinematics MotionOf(const State& state) const;
  double Difference(const State& a, const State& b) const;

  // The column-major derivative of Predict()'s mean.
  Matrix Jacobian(const State& from, int from_step, int to_step) const;

 private:
  // Applies the transition to each column of `columns`, linearised about `about`.
  template <class Columns>
  void Carry(const Vector& about, int from_step, int to_step, Columns& columns) const;
  void AddProcessNoise(int from_step, int to_step, State& state) const;
  void PredictCustom(int from_step, int to_step, State& state) const;
  Correction Correct(const Vector& row, double value, State& state) const;
  Correction CorrectByRangeRate(const Noise& noise, State& state) const;

  const Problem* problem_;
  Behaviour behaviour_;
  double log_noise_scale_;
};

extern template class KalmanFilter<4>;
extern template class KalmanFilter<6>;
extern template class KalmanFilter<kMaxStates>;

}  // namespace hindsight::internal

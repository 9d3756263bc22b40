#include "core/filter/kalman_filter.h"

#include "core/filter/eigen_views.h"
#include "core/filter/surprise.h"
#include "core/motion/coordinated_turn.h"

namespace hindsight::internal {
namespace {

template <int N>
Eigen::Matrix<double, N, N> PadSquare(const std::vector<double>& row_major, int side) {
  Eigen::Matrix<double, N, N> padded = Eigen::Matrix<double, N, N>::Zero();
  for (int i = 0; i < side * side; ++i) padded(i / side, i % side) = row_major[i];
  return padded;
}

}  // namespace

template <int N>
void KalmanFilter<N>::Start(Index detection, State& state) const {
  const Dynamics& dynamics = problem_->dynamics;
  const Noise& noise = problem_->noise[detection];
  state = {};
  auto covariance = ViewAs<N, N>(state.covariance);
  for (int i = 0; i < noise.rows; ++i) {
    state.mean[i] = problem_->observations.position[detection][i];
    for (int j = 0; j < noise.rows; ++j) {
      covariance(i, j) = noise.covariance[i][j] * Square(behaviour_.noise_scale);
    }
  }
  if (noise.rows < dynamics.dimensions) state.mean[2] = problem_->observations.typical_height;
  for (int i = noise.rows; i < dynamics.states; ++i) {
    const bool speed = i >= dynamics.dimensions && (dynamics.kind == Motion::kCustom ||
                                                    i < dynamics.dimensions + dynamics.moving_axes);
    covariance(i, i) = dynamics.birth_variance[i] * (speed ? Square(behaviour_.speed_scale) : 1);
  }
  if (noise.has_rate) CorrectByRangeRate(noise, state);
}

template <int N>
template <class Columns>
void KalmanFilter<N>::Carry(const Vector& about, int from_step, int to_step,
                            Columns& columns) const {
  const Dynamics& dynamics = problem_->dynamics;
  if (dynamics.order == 1) return;
  const double t = dynamics.Elapsed(from_step, to_step);
  const int velocity = dynamics.dimensions;
  int first_straight_axis = 0;
  if (dynamics.kind == Motion::kCoordinatedTurn) {
    first_straight_axis = 2;
    const int rate = dynamics.states - 1;
    const CoordinatedTurn turn(about[rate], t);
    const Kinematics slope =
        turn.ByRate({about[0], about[1], about[velocity], about[velocity + 1]});
    for (auto column : columns.colwise()) {
      const Kinematics k =
          turn.Apply({column(0), column(1), column(velocity), column(velocity + 1)});
      column(0) = k.x + slope.x * column(rate);
      column(1) = k.y + slope.y * column(rate);
      column(velocity) = k.vx + slope.vx * column(rate);
      column(velocity + 1) = k.vy + slope.vy * column(rate);
    }
  }
  for (int axis = first_straight_axis; axis < dynamics.moving_axes; ++axis) {
    columns.row(axis) += t * columns.row(velocity + axis);
    if (dynamics.order < 3) continue;
    const int acceleration = velocity + dynamics.moving_axes + axis;
    columns.row(axis) += t * t / 2 * columns.row(acceleration);
    columns.row(velocity + axis) += t * columns.row(acceleration);
  }
}

template <int N>
void KalmanFilter<N>::Predict(const State& from, int from_step, int to_step, State& to) const {
  const Dynamics& dynamics = problem_->dynamics;
  const Vector about = from.mean;
  to = from;
  if (from_step == to_step) return;
  if (dynamics.kind == Motion::kCustom) return PredictCustom(from_step, to_step, to);

  // At a given turn rate the motion is linear, so the mean is carried with no slope by the rate.
  const bool turns = dynamics.kind == Motion::kCoordinatedTurn;
  auto mean = ViewAs<N, 1>(to.mean);
  if (turns) mean(dynamics.states - 1) = 0;
  Carry(about, from_step, to_step, mean);
  if (turns) mean(dynamics.states - 1) = about[dynamics.states - 1];

  auto covariance = ViewAs<N, N>(to.covariance);
  auto transposed = covariance.transpose();
  Carry(about, from_step, to_step, transposed);
  Carry(about, from_step, to_step, covariance);
  AddProcessNoise(from_step, to_step, to);
}

template <int N>
void KalmanFilter<N>::AddProcessNoise(int from_step, int to_step, State& state) const {
  const Dynamics& dynamics = problem_->dynamics;
  auto covariance = ViewAs<N, N>(state.covariance);
  const auto add_twice = [&](int i, int j, double value) {
    covariance(i, j) += value;
    covariance(j, i) += value;
  };
  const Diffusion added = dynamics.Diffuse(from_step, to_step);
  const double scale = Square(behaviour_.acceleration_scale);
  for (int p = 0; p < dynamics.moving_axes; ++p) {
    const double strength = scale * dynamics.noise_variance[p];
    covariance(p, p) += strength * added.pp;
    if (dynamics.order < 2) continue;
    const int v = dynamics.dimensions + p;
    add_twice(p, v, strength * added.pv);
    covariance(v, v) += strength * added.vv;
    if (dynamics.order < 3) continue;
    const int a = v + dynamics.moving_axes;
    add_twice(p, a, strength * added.pa);
    add_twice(v, a, strength * added.va);
    covariance(a, a) += strength * added.aa;
  }
  const double span = std::abs(dynamics.Elapsed(from_step, to_step));
  for (int size = dynamics.moving_axes; size < dynamics.dimensions; ++size) {
    covariance(size, size) += scale * dynamics.noise_variance[size] * span;
  }
  covariance(dynamics.states - 1, dynamics.states - 1) += scale * dynamics.turn_variance * span;
}

template <int N>
void KalmanFilter<N>::PredictCustom(int from_step, int to_step, State& state) const {
  const Dynamics& dynamics = problem_->dynamics;
  const bool forward = from_step < to_step;
  const auto transition = PadSquare<N>(
      forward ? dynamics.custom.transition : dynamics.custom.inverse_transition, dynamics.states);
  const Eigen::Matrix<double, N, N> added =
      PadSquare<N>(dynamics.custom.process_noise, dynamics.states) *
      Square(behaviour_.acceleration_scale);
  auto mean = ViewAs<N, 1>(state.mean);
  auto covariance = ViewAs<N, N>(state.covariance);
  for (int step = std::abs(to_step - from_step); step > 0; --step) {
    if (!forward) covariance += added;
    mean = transition.lazyProduct(mean).eval();
    const Eigen::Matrix<double, N, N> half = transition.lazyProduct(covariance);
    covariance = half.lazyProduct(transition.transpose());
    if (forward) covariance += added;
  }
}

template <int N>
auto KalmanFilter<N>::Jacobian(const State& from, int from_step, int to_step) const -> Matrix {
  const Dynamics& dynamics = problem_->dynamics;
  Matrix entries;
  auto jacobian = ViewAs<N, N>(entries);
  jacobian.setIdentity();
  if (dynamics.kind != Motion::kCustom) {
    Carry(from.mean, from_step, to_step, jacobian);
    return entries;
  }
  const auto transition = PadSquare<N>(dynamics.custom.transition, dynamics.states);
  for (int step = from_step; step < to_step; ++step)
    jacobian = transition.lazyProduct(jacobian).eval();
  return entries;
}

template <int N>
bool KalmanFilter<N>::Gate(const State& state, GateRequest request, Box& box) const {
  request.noise_variance *= Square(behaviour_.noise_scale);
  if (request.counts_volume) request.budget -= 2 * log_noise_scale_;
  return WidenGate(state.mean[0], state.mean[1], state.covariance[0], state.covariance[N + 1],
                   request, box, problem_->dynamics.degrees_of_freedom);
}

template <int N>
auto KalmanFilter<N>::Correct(const Vector& row, double value, State& state) const -> Correction {
  const auto h = ViewAs<N, 1>(row);
  auto mean = ViewAs<N, 1>(state.mean);
  auto covariance = ViewAs<N, N>(state.covariance);
  const Eigen::Matrix<double, N, 1> shared = covariance.lazyProduct(h);
  Correction correction;
  correction.row = row;
  correction.innovation = value - h.dot(mean);
  correction.precision = 1 / (std::max(h.dot(shared), 0.0) + Square(behaviour_.noise_scale));
  auto gain = ViewAs<N, 1>(correction.gain);
  gain = shared * correction.precision;
  mean += gain * correction.innovation;
  covariance -= gain.lazyProduct(shared.transpose());
  return correction;
}

template <int N>
auto KalmanFilter<N>::CorrectByRangeRate(const Noise& noise, State& state) const -> Correction {
  const Dynamics& dynamics = problem_->dynamics;
  Vector row{};
  std::copy_n(noise.rate_row.begin(), dynamics.moving_axes, row.begin() + dynamics.dimensions);
  return Correct(row, noise.rate, state);
}

// Whitened values are independent, so they are taken in one at a time and nothing is inverted.
template <int N>
double KalmanFilter<N>::Update(State& state, Index detection, Corrections* record) const {
  const Noise& noise = problem_->noise[detection];
  const Point& position = problem_->observations.position[detection];
  double distance = 0;
  double sharpness = 1;
  const auto count = [&](const Correction& correction) {
    distance += Square(correction.innovation) * correction.precision;
    sharpness *= correction.precision;
    if (record != nullptr) record->each[record->count++] = correction;
  };
  for (int i = 0; i < noise.rows; ++i) {
    Vector row{};
    double value = 0;
    for (int j = 0; j <= i; ++j) {
      row[j] = noise.whitening[i][j];
      value += row[j] * position[j];
    }
    count(Correct(row, value, state));
  }
  if (noise.has_rate) count(CorrectByRangeRate(noise, state));
  const double volume = noise.counts_volume ? std::log(sharpness) / 2 : 0;
  const double degrees = problem_->dynamics.degrees_of_freedom;
  if (degrees == 0 || record != nullptr) return volume - distance / 2;

  const int measured = noise.rows + (noise.has_rate ? 1 : 0);
  WidenAfterSurprise<N>(distance, state.covariance);
  return volume + (noise.counts_volume ? problem_->dynamics.log_student_peak[measured] : 0) -
         (degrees + measured) / 2 * std::log(1 + distance / degrees);
}

template <int N>
double KalmanFilter<N>::Fit(const State& state, Index detection) const {
  State updated = state;
  return Update(updated, detection);
}

template <int N>
Kinematics KalmanFilter<N>::MotionOf(const State& state) const {
  const Dynamics& dynamics = problem_->dynamics;
  const Vector& mean = state.mean;
  if (dynamics.order == 1 || dynamics.moving_axes == 0) return {mean[0], mean[1], 0, 0};
  return {mean[0], mean[1], mean[dynamics.dimensions], mean[dynamics.dimensions + 1]};
}

template <int N>
double KalmanFilter<N>::Difference(const State& a, const State& b) const {
  double sum = 0;
  for (int i = 0; i < problem_->dynamics.states; ++i) {
    const double variance = a.covariance[i * (N + 1)];
    if (variance <= 0) continue;
    sum +=
        (Square(a.mean[i] - b.mean[i]) + Square(variance - b.covariance[i * (N + 1)]) / variance) /
        variance;
  }
  return sum;
}

template class KalmanFilter<4>;
template class KalmanFilter<6>;
template class KalmanFilter<kMaxStates>;

}  // namespace hindsight::internal

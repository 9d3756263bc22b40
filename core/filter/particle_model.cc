#include "core/filter/particle_model.h"

#include "core/motion/coordinated_turn.h"

namespace hindsight::internal {
namespace {

double Dot3(const double* a, const double* b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

double LengthOf3(const double* values) { return std::sqrt(Dot3(values, values)); }

}  // namespace

StateVector TrueMotion::Apply(const Dynamics& dynamics, const StateVector& state) const {
  StateVector moved{};
  AddProduct(jacobian, dynamics.states, state, moved);
  if (dynamics.kind != Motion::kCoordinatedTurn) return moved;
  const int velocity = dynamics.dimensions;
  const Kinematics turned = CoordinatedTurn(state[dynamics.states - 1], elapsed)
                                .Apply({state[0], state[1], state[velocity], state[velocity + 1]});
  moved[0] = turned.x;
  moved[1] = turned.y;
  moved[velocity] = turned.vx;
  moved[velocity + 1] = turned.vy;
  return moved;
}

TrueMeasurement::TrueMeasurement(const Problem& problem, Index detection)
    : dynamics_(&problem.dynamics),
      noise_(&problem.noise[detection]),
      scan_(&problem.observations.ScanOf(detection)),
      position_(problem.observations.position[detection]),
      sight_(SightOf(position_.data())),
      level_range_(std::hypot(sight_[0], sight_[1])),
      range_(LengthOf3(sight_.data())),
      rate_precision_(LengthOf3(noise_->rate_row.data())),
      // At the sensor, or right above it, an azimuth means nothing.
      polar_(problem.observations.sensors[scan_->sensor].polar() && level_range_ > 0) {}

auto TrueMeasurement::SightOf(const double* position) const -> Sight {
  const Point& origin = scan_->origin;
  return {position[0] - origin[0], position[1] - origin[1],
          noise_->rows == 3 ? position[2] - origin[2] : 0};
}

// The errors in range, azimuth and elevation, laid along their directions at the detection. Noise
// was carried into the Cartesian frame by the same map, so it whitens them exactly.
Point TrueMeasurement::PolarError(const Sight& sight) const {
  const auto [east, north, up] = sight_;
  const double outward = (LengthOf3(sight.data()) - range_) / range_;
  const double azimuth =
      std::atan2(north * sight[0] - east * sight[1], east * sight[0] + north * sight[1]);
  double elevation = 0;
  if (noise_->rows == 3) {
    const double level = std::sqrt(Square(sight[0]) + Square(sight[1]));
    elevation =
        std::atan2(level_range_ * sight[2] - up * level, level_range_ * level + up * sight[2]);
  }
  const double away = outward - elevation * up / level_range_;
  return {away * east + azimuth * north, away * north - azimuth * east,
          outward * up + elevation * level_range_};
}

double TrueMeasurement::RateResidual(const StateVector& state, bool true_direction) const {
  Sight velocity{};
  std::copy_n(state.begin() + dynamics_->dimensions, dynamics_->moving_axes, velocity.begin());
  const Sight sight = SightOf(state.data());
  const double range = LengthOf3(sight.data());
  const double* row = noise_->rate_row.data();
  if (!true_direction || range == 0) return Dot3(row, velocity.data()) - noise_->rate;
  const double* own = scan_->velocity.data();
  const double rate = (Dot3(sight.data(), velocity.data()) - Dot3(sight.data(), own)) / range;
  return rate * rate_precision_ - (noise_->rate - Dot3(row, own));
}

Point TrueMeasurement::Whiten(const StateVector& state, bool polar) const {
  Point error{};
  if (polar) {
    error = PolarError(SightOf(state.data()));
  } else {
    for (int i = 0; i < noise_->rows; ++i) error[i] = state[i] - position_[i];
  }
  Point residuals{};
  for (int i = 0; i < noise_->rows; ++i) {
    for (int j = 0; j <= i; ++j) residuals[i] += noise_->whitening[i][j] * error[j];
  }
  if (noise_->has_rate) residuals.back() = RateResidual(state, polar);
  const double sharpness = 1 / std::sqrt(dynamics_->behaviours.factors.noise[0]);
  for (double& residual : residuals) residual *= sharpness;
  return residuals;
}

}  // namespace hindsight::internal

#include "core/motion/dynamics.h"

#include "core/base/small_matrix.h"

namespace hindsight::internal {
namespace {

double CommonStep(const std::vector<double>& times) {
  if (times.size() < 2) return 0;
  const double step = (times.back() - times.front()) / (times.size() - 1);
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (std::abs(times[i] - times[i - 1] - step) > 1e-9 * step) return 0;
  }
  return step;
}

}  // namespace

Dynamics::Dynamics(const Observations& observations, const MotionModel& motion)
    : kind(motion.kind),
      dimensions(observations.dimensions),
      moving_axes(dimensions == 3 ? 3 : 2),
      order(OrderOf(kind)),
      states(dimensions + (order - 1) * moving_axes + (kind == Motion::kCoordinatedTurn ? 1 : 0)),
      behaviours(motion.behaviours.empty() ? std::vector<Behaviour>(1) : motion.behaviours),
      behaviour_time(motion.behaviour_time.value_or(kInfinity)),
      degrees_of_freedom(motion.degrees_of_freedom.value_or(0)),
      times_(observations.step_times),
      per_step_(motion.process_noise == ProcessNoise::kPerStep),
      even_step_(CommonStep(times_)) {
  for (int count = 0; count < std::ssize(log_student_peak) && degrees_of_freedom > 0; ++count) {
    const double half = degrees_of_freedom / 2;
    log_student_peak[count] =
        std::log(std::tgamma(half + count / 2.0) / std::tgamma(half)) - count * std::log(half) / 2;
  }
  double total_share = 0;
  for (const Behaviour& behaviour : behaviours) total_share += behaviour.share;
  for (Behaviour& behaviour : behaviours) behaviour.share /= total_share;

  const auto variance = [](const std::optional<double>& sigma) {
    return Square(sigma.value_or(0));
  };
  birth_variance[2] = Square(observations.height_spread);
  if (kind == Motion::kCustom) {
    Transform(motion.custom);
    std::fill(birth_variance.begin() + dimensions, birth_variance.begin() + states,
              variance(motion.speed));
    return;
  }
  noise_variance.fill(variance(motion.size_change));
  std::fill(birth_variance.begin() + dimensions, birth_variance.end(), 0);
  for (int axis = 0; axis < moving_axes; ++axis) {
    noise_variance[axis] = variance(axis < 2 ? motion.acceleration : motion.vertical_acceleration);
    const int velocity = dimensions + axis;
    if (order > 1)
      birth_variance[velocity] = variance(axis < 2 ? motion.speed : motion.vertical_speed);
    if (order > 2) birth_variance[velocity + moving_axes] = variance(motion.initial_acceleration);
  }
  if (kind == Motion::kCoordinatedTurn) {
    birth_variance[states - 1] = variance(motion.turn_rate_deg) * Square(kRadiansPerDegree);
    turn_variance = variance(motion.turn_rate_change_deg) * Square(kRadiansPerDegree);
  }
}

// The new state is H x, then x in an orthonormal basis of what H does not see. That is where the
// birth prior is flat, and where it is not.
void Dynamics::Transform(const CustomModel& model) {
  states = SideOf(model.transition);
  dimensions = SideOf(model.observation_noise);
  moving_axes = 0;
  const SmallMatrix observation = FromRowMajor(model.observation, dimensions, states);
  const SmallMatrix basis = observation.transpose().householderQr().householderQ();
  SmallMatrix change(states, states);
  change << observation, basis.rightCols(states - dimensions).transpose();
  const SmallMatrix back = change.fullPivLu().inverse();
  const SmallMatrix transition = change * FromRowMajor(model.transition, states, states) * back;
  // Going backwards only guides proposals, so a singular transition needs no true inverse.
  const auto decomposition = transition.fullPivLu();
  custom = {
      ToRowMajor(transition),
      ToRowMajor(decomposition.isInvertible() ? SmallMatrix(decomposition.inverse())
                                              : SmallMatrix::Identity(states, states)),
      ToRowMajor(change * FromRowMajor(model.process_noise, states, states) * change.transpose()),
      ToRowMajor(back)};
}

Diffusion Dynamics::DiffuseAnyhow(int from_step, int to_step) const {
  if (!per_step_) {
    const double t = Elapsed(from_step, to_step);
    const double span = std::abs(t);
    if (order == 1) return {span};
    const double t2 = t * t;
    return {span * t2 * t2 / 20, span * t2 * t / 8, span * t2 / 3,
            span * t2 / 6,       span * t / 2,      span};
  }
  Diffusion sum;
  const int stride = to_step > from_step ? 1 : -1;
  for (int step = from_step; step != to_step; step += stride) {
    // The effect, at the end, of noise held from `early` before it to `late` before it.
    const double early = Elapsed(step, to_step);
    const double late = Elapsed(step + stride, to_step);
    const double once = Elapsed(step, step + stride);
    const double twice = once * (early + late) / 2;
    const double thrice = once * (early * early + early * late + late * late) / 6;
    const std::array<double, 5> effects = {thrice, twice, once, 0, 0};
    const double p = effects[3 - order];
    const double v = effects[4 - order];
    const double a = effects[5 - order];
    sum = {sum.pp + p * p, sum.pv + p * v, sum.vv + v * v,
           sum.pa + p * a, sum.va + v * a, sum.aa + a * a};
  }
  return sum;
}

}  // namespace hindsight::internal

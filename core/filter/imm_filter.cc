#include "core/filter/imm_filter.h"

#include "core/filter/eigen_views.h"

namespace hindsight::internal {
namespace {

// Makes `into` the Gaussian with the moments of the two, `other` having this share.
template <int N, class Gaussian>
void Blend(const Gaussian& other, double share, Gaussian& into) {
  auto mean = ViewAs<N, 1>(into.mean);
  auto covariance = ViewAs<N, N>(into.covariance);
  const Eigen::Matrix<double, N, 1> shift = ViewAs<N, 1>(other.mean) - mean;
  mean += share * shift;
  covariance = (1 - share) * covariance + share * ViewAs<N, N>(other.covariance) +
               (share * (1 - share) * shift).lazyProduct(shift.transpose());
}

}  // namespace

template <int N>
ImmFilter<N>::ImmFilter(const Problem& problem)
    : dynamics_(problem.dynamics), count_(static_cast<int>(dynamics_.behaviours.size())) {
  for (const Behaviour& behaviour : dynamics_.behaviours)
    components_.emplace_back(problem, behaviour);
}

template <int N>
void ImmFilter<N>::Start(Index detection, State& state) const {
  state = {};
  for (int i = 0; i < count_; ++i) {
    components_[i].Start(detection, state.components[i]);
    state.weights[i] = dynamics_.behaviours[i].share;
  }
}

template <int N>
double ImmFilter<N>::ChanceToKeep(int from_step, int to_step) const {
  return std::exp(-std::abs(dynamics_.Elapsed(from_step, to_step)) / dynamics_.behaviour_time);
}

template <int N>
void ImmFilter<N>::Predict(const State& from, int from_step, int to_step, State& to) const {
  typename Component::State pooled = from.components[0];
  double pooled_weight = from.weights[0];
  for (int i = 1; i < count_; ++i) {
    pooled_weight += from.weights[i];
    if (pooled_weight > 0) Blend<N>(from.components[i], from.weights[i] / pooled_weight, pooled);
  }
  const double keep = ChanceToKeep(from_step, to_step);
  for (int i = 0; i < count_; ++i) {
    const double arriving = (1 - keep) * dynamics_.behaviours[i].share;
    to.weights[i] = keep * from.weights[i] + arriving;
    to.components[i] = from.components[i];
    if (arriving > 0) Blend<N>(pooled, arriving / to.weights[i], to.components[i]);
    components_[i].Predict(to.components[i], from_step, to_step, to.components[i]);
  }
}

template <int N>
bool ImmFilter<N>::Gate(const State& state, const GateRequest& request, Box& box) const {
  bool open = false;
  for (int i = 0; i < count_; ++i) {
    GateRequest own = request;
    own.budget += std::log(state.weights[i] * count_);
    open |= components_[i].Gate(state.components[i], own, box);
  }
  return open;
}

template <int N>
double ImmFilter<N>::Update(State& state, Index detection) const {
  Weights fits{};
  double best = -kInfinity;
  for (int i = 0; i < count_; ++i) {
    fits[i] = components_[i].Update(state.components[i], detection);
    if (state.weights[i] > 0) best = std::max(best, fits[i]);
  }
  double total = 0;
  for (int i = 0; i < count_; ++i) {
    if (state.weights[i] > 0) total += state.weights[i] *= std::exp(fits[i] - best);
  }
  for (int i = 0; i < count_; ++i) state.weights[i] /= total;
  return best + std::log(total);
}

template <int N>
double ImmFilter<N>::Fit(const State& state, Index detection) const {
  State updated = state;
  return Update(updated, detection);
}

template <int N>
Kinematics ImmFilter<N>::MotionOf(const State& state) const {
  const auto likeliest = std::max_element(state.weights.begin(), state.weights.begin() + count_) -
                         state.weights.begin();
  return components_[0].MotionOf(state.components[likeliest]);
}

template <int N>
double ImmFilter<N>::Difference(const State& a, const State& b) const {
  double sum = 0;
  for (int i = 0; i < count_; ++i) {
    sum += Square(a.weights[i] - b.weights[i]) +
           a.weights[i] * components_[i].Difference(a.components[i], b.components[i]);
  }
  return sum;
}

template class ImmFilter<4>;
template class ImmFilter<6>;
template class ImmFilter<kMaxStates>;

}  // namespace hindsight::internal

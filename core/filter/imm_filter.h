// An interacting multiple-model filter, for objects that switch between behaviours.
#pragma once

#include <array>
#include <vector>

#include "core/filter/kalman_filter.h"

namespace hindsight::internal {

// Over a time t an object keeps its behaviour with the chance exp(−t / behaviour_time), and
// otherwise draws one afresh by the shares.
template <int N>
class ImmFilter {
 public:
  using Component = KalmanFilter<N>;
  using Weights = std::array<double, kMaxBehaviours>;

  struct State {
    std::array<typename Component::State, kMaxBehaviours> components;
    Weights weights;
  };

  explicit ImmFilter(const Problem& problem);

  void Start(Index detection, State& state) const;
  void Predict(const State& from, int from_step, int to_step, State& to) const;
  bool Gate(const State& state, const GateRequest& request, Box& box) const;
  double Fit(const State& state, Index detection) const;
  double Update(State& state, Index detection) const;
  Kinematics MotionOf(const State& state) const;
  double Difference(const State& a, const State& b) const;

  double ChanceToKeep(int from_step, int to_step) const;

 private:
  const Dynamics& dynamics_;
  std::vector<Component> components_;
  int count_;
};

extern template class ImmFilter<4>;
extern template class ImmFilter<6>;
extern template class ImmFilter<kMaxStates>;

}  // namespace hindsight::internal

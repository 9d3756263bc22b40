// The interacting multiple-model filter, with Gaussian or Student's innovations.
#pragma once

#include "core/filter/axis_kalman.h"
#include "core/filter/dense_kalman.h"
#include "core/filter/filter.h"

namespace hindsight::internal {

// Each mode of Behaviours is a lane of one Kalman filter, so four cost hardly more than one.
template <class Kalman>
class ImmFilter {
 public:
  struct State {
    typename Kalman::State modes;
    Lanes weights;
  };

  explicit ImmFilter(const StateSpace& space)
      : space_(space), behaviours_(space.dynamics.behaviours), kalman_(space) {}

  double Start(Index detection, State& state) const;
  void Predict(const State& from, int from_step, int to_step, State& to) const;
  bool Gate(const State& state, const GateRequest& request, Box& box) const;
  double Fit(const State& state, Index detection, double needed = -kInfinity) const;
  double Update(State& state, Index detection) const;
  void Advance(std::span<Walk<State>> walks) const;
  Kinematics MotionOf(const State& state) const;
  double Difference(const State& a, const State& b) const;

  // Moves to the front the candidates whose gain might pass `floor` once their fit is added, and
  // returns their count. There must be some. It factors the innovation once, and so keeps any whose
  // noise is not the first one's.
  std::size_t Screen(const State& state, std::span<Candidate> candidates, double floor) const;

  // Adds to each candidate's gain what Fit() gives after a prediction from `step` to its time, with
  // `floor` as the least sum that is needed.
  void AddFits(const State& state, int step, std::span<Candidate> candidates, double floor) const;

 private:
  static void Mix(const Behaviours::Transition& transition, const Lanes& shares, State& state);

  // Each mode's likelihood is exp(exponent) √sharpness.
  struct Likelihoods {
    Lanes exponent, sharpness;
    bool counts_volume;  // If not, the sharpness is left out.
  };

  void Propagate(int from_step, int to_step, State& state) const;
  Innovation<Lanes> Correct(Index detection, State& state) const;
  Likelihoods LikelihoodsOf(const Innovation<Lanes>& innovation, Index detection) const;

  double FitOf(const State& predicted, Index detection, double needed) const;

  // Takes them into the weights, and returns the fit.
  double Reweigh(const Likelihoods& likelihoods, Lanes& weights) const;

  const StateSpace& space_;
  const Behaviours& behaviours_;
  Kalman kalman_;
};

extern template class ImmFilter<PlaneKalman>;
extern template class ImmFilter<SpaceKalman>;
extern template class ImmFilter<BoxKalman>;
extern template class ImmFilter<DenseKalman<Lanes, 4>>;
extern template class ImmFilter<DenseKalman<Lanes, 6>>;
extern template class ImmFilter<DenseKalman<Lanes, kMaxStates>>;

}  // namespace hindsight::internal

// The log gain of a path, a detection at a time.
#pragma once

#include <span>

#include "core/filter/choose_filter.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

// A path's gain is Begin() at its first detection, Extend() to each later one, and End();
// and what Problem::attributes makes of it.
template <Filter F>
class Objective {
 public:
  using State = typename F::State;

  explicit Objective(const Problem& bound_problem)
      : problem(bound_problem), observations(problem.observations), filter(problem) {}

  double Begin(Index first, State& state) const {
    filter.Start(first, state);
    return problem.credibilities.first[first];
  }

  // From the state after `last` to the state after `next`; the two may be one object. Backwards in
  // time, the gain is only a guide to the true one.
  double Extend(const State& from, Index last, Index next, State& to) const {
    const double unseen = problem.detection.BetweenDetections(Whereabouts(from), last, next);
    filter.Predict(from, observations.StepOf(last), observations.StepOf(next), to);
    return unseen + problem.credibilities.later[next] + Absorb(last, next, to);
  }

  // Extend() in place, for where the gain is not wanted.
  void Follow(Index last, Index next, State& state) const {
    filter.Predict(state, observations.StepOf(last), observations.StepOf(next), state);
    Absorb(last, next, state);
  }

  // What Extend() would return, or −∞ if that plainly falls short of `needed`.
  double StepGain(const State& from, Index last, Index next, double needed = -kInfinity) const {
    const double before_fit = problem.detection.BetweenDetections(Whereabouts(from), last, next) +
                              problem.credibilities.later[next];
    const double repeat = RepeatFit(last, next);
    if (before_fit + std::max(problem.credibilities.highest_fit, repeat) < needed)
      return -kInfinity;
    State predicted;
    filter.Predict(from, observations.StepOf(last), observations.StepOf(next), predicted);
    return before_fit +
           std::max(filter.Fit(predicted, next, std::max(needed - before_fit, repeat)), repeat);
  }

  double End(const State& state, Index last) const {
    return problem.detection.AfterDetection(
        problem.detection.bordered() ? filter.MotionOf(state) : Whereabouts(state), last);
  }

  double Gain(std::span<const Index> path) const {
    State state;
    double gain = Begin(path[0], state);
    for (std::size_t i = 1; i < path.size(); ++i) {
      problem.PrefetchBeyond(path, i);
      gain += Extend(state, path[i - 1], path[i], state);
    }
    return gain + End(state, path.back()) + problem.attributes.Gain(path);
  }

  double Difference(const State& a, const State& b) const { return filter.Difference(a, b); }

  // For the detection probability, which asks only where a sensor's coverage is limited.
  Kinematics Whereabouts(const State& state) const {
    return problem.detection.limited() ? filter.MotionOf(state) : Kinematics{};
  }

  // Whether `next` is better explained as a repeat of `last` than as a new measurement.
  bool IsStale(const State& predicted, Index last, Index next) const {
    const double stale = StaleFit(last, next);
    return stale > -kInfinity && stale > filter.Fit(predicted, next, stale);
  }

  // Takes `next` into a prediction for its time, and returns its fit.
  [[gnu::always_inline]] double Absorb(Index last, Index next, State& predicted) const {
    const double repeat = RepeatFit(last, next);
    if (repeat == -kInfinity) return filter.Update(predicted, next);
    return IsStale(predicted, last, next) ? repeat
                                          : std::max(filter.Update(predicted, next), repeat);
  }

  const Problem& problem;
  const Observations& observations;
  const F filter;

 private:
  // A repeat is exact, so it counts as the best of fits. If it counted for less than a still
  // object's, one that stops while its filter coasts on would gain by starting a new track.
  double RepeatFit(Index last, Index next) const {
    return StaleFit(last, next) + problem.credibilities.highest_fit;
  }

  double StaleFit(Index last, Index next) const {
    const std::vector<double>& stale = problem.credibilities.stale;
    return !stale.empty() && observations.SamePlace(last, next) ? stale[observations.SensorOf(next)]
                                                                : -kInfinity;
  }
};

// Calls `use` with the objective on the fastest filter that suits the problem.
template <class Use>
auto WithObjective(const Problem& problem, Use&& use) {
  return WithFilterType(problem,
                        [&]<class F>(std::type_identity<F>) { return use(Objective<F>(problem)); });
}

}  // namespace hindsight::internal

// The log gain of a path, a detection at a time.
#pragma once

#include <span>

#include "core/filter/filter.h"
#include "core/filter/imm_filter.h"
#include "core/filter/planar_filter.h"

namespace hindsight::internal {

// A path's gain is Begin() at its first detection, Extend() to each later one, and End().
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
    const int from_scan = observations.scan_of[last];
    const int to_scan = observations.scan_of[next];
    const double unseen = problem.detection.Between(filter.MotionOf(from), from_scan, to_scan);
    filter.Predict(from, observations.scans[from_scan].step, observations.scans[to_scan].step, to);
    return unseen + problem.credibilities.later[next] + Absorb(last, next, to);
  }

  double End(const State& state, Index last) const {
    return problem.detection.AfterLast(filter.MotionOf(state), observations.scan_of[last]);
  }

  double Gain(std::span<const Index> path) const {
    State state;
    double gain = Begin(path[0], state);
    for (std::size_t i = 1; i < path.size(); ++i)
      gain += Extend(state, path[i - 1], path[i], state);
    return gain + End(state, path.back());
  }

  // Whether `next` is better explained as a repeat of `last` than as a new measurement.
  bool IsStale(const State& predicted, Index last, Index next) const {
    const std::vector<double>& stale = problem.credibilities.stale;
    return !stale.empty() && observations.SamePlace(last, next) &&
           stale[observations.SensorOf(next)] > filter.Fit(predicted, next);
  }

  const Problem& problem;
  const Observations& observations;
  const F filter;

 private:
  double Absorb(Index last, Index next, State& predicted) const {
    if (IsStale(predicted, last, next))
      return problem.credibilities.stale[observations.SensorOf(next)];
    return filter.Update(predicted, next);
  }
};

// Calls `use` with the objective on the fastest filter that suits the problem.
template <class Use>
auto WithObjective(const Problem& problem, Use&& use) {
  const int states = problem.dynamics.states;
  if (PlanarFilter::Suits(problem)) return use(Objective<PlanarFilter>(problem));
  if (problem.dynamics.behaviours.size() == 1) {
    if (states <= 4) return use(Objective<KalmanFilter<4>>(problem));
    if (states <= 6) return use(Objective<KalmanFilter<6>>(problem));
    return use(Objective<KalmanFilter<kMaxStates>>(problem));
  }
  if (states <= 4) return use(Objective<ImmFilter<4>>(problem));
  if (states <= 6) return use(Objective<ImmFilter<6>>(problem));
  return use(Objective<ImmFilter<kMaxStates>>(problem));
}

}  // namespace hindsight::internal

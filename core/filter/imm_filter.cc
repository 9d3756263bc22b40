#include "core/filter/imm_filter.h"

#include "core/base/fast_log.h"

namespace hindsight::internal {
namespace {

// Keeps a sum of weights above 0, and every weight clear of the slow subnormal numbers.
constexpr double kLeastWeight = 1e-100;

// Heavy tails would otherwise take in the whole scene.
constexpr double kWidestGateInSigmas = 25;

// Runs `body` with the widest vectors that the processor has.
template <class Body>
HINDSIGHT_VECTORISED void Vectorised(const Body& body) {
  body();
}

// A bound on what Reweigh() returns, for a fraction of its work. It holds for all innovations that
// differ from the one given only in their distance.
class FitBound {
 public:
  FitBound(const StateSpace& space, const Innovation<Lanes>& innovation, bool counts_volume,
           const Lanes& weights) {
    // The log of the number of modes, and half of the rough log's error.
    constexpr double kSlack = 1.42;
    const Lanes squared_peak =
        counts_volume ? Square(weights) * innovation.sharpness : Square(weights);
    peak_ = IfPositive(weights, LogFromBelow(squared_peak) * 0.5 + kSlack, -kInfinity);
    if (const double degrees = space.degrees_of_freedom; degrees > 0) {
      inverse_degrees_ = 1 / degrees;
      slope_ = (degrees + innovation.values) / 2;
      peak_ += counts_volume ? space.log_student_peak[innovation.values] : 0;
    }
  }

  double At(const Lanes& distance) const {
    const Lanes fall =
        inverse_degrees_ > 0 ? LogFromBelow(1 + distance * inverse_degrees_) : distance;
    return Highest(peak_ - fall * slope_)[0];
  }

 private:
  Lanes peak_;
  double inverse_degrees_ = 0;
  double slope_ = 0.5;
};

}  // namespace

template <class Kalman>
double ImmFilter<Kalman>::Start(Index detection, State& state) const {
  double fit = 0;
  Vectorised([&] {
    const Innovation<Lanes> innovation = kalman_.Start(detection, behaviours_.factors, state.modes);
    state.weights = behaviours_.shares;
    if (innovation.values > 0) fit = Reweigh(LikelihoodsOf(innovation, detection), state.weights);
  });
  return fit;
}

// All that change mode are pooled into one Gaussian, of which each mode takes its share.
template <class Kalman>
void ImmFilter<Kalman>::Mix(const Behaviours::Transition& transition, const Lanes& shares,
                            State& state) {
  auto& [mean, covariance] = state.modes;
  const Lanes leaving = state.weights * (1 + 1e-12 - transition.stay);
  // Sums are scaled last, so that they need not wait for this division.
  const Lanes scale = 1 / Total(leaving);
  const Lanes arriving = Total(state.weights * transition.redraw) * shares + transition.abrupt;
  state.weights = state.weights * transition.stay + arriving;
  const Lanes share = (arriving + kLeastWeight) / (state.weights + kLeastWeight);
  auto shift = mean;
#pragma GCC unroll 9
  for (std::size_t i = 0; i < mean.size(); ++i) {
    shift[i] = Total(leaving * mean[i]) * scale - mean[i];
    mean[i] += share * shift[i];
  }
  const Lanes pool = leaving * scale;
  const auto outer = Kalman::Outer(shift);
#pragma GCC unroll 10
  for (std::size_t i = 0; i < covariance.size(); ++i) {
    const Lanes pooled = Total(pool * (covariance[i] + outer[i]));
    covariance[i] = (1 - share) * (covariance[i] + share * outer[i]) + share * pooled;
  }
}

template <class Kalman>
void ImmFilter<Kalman>::Propagate(int from_step, int to_step, State& state) const {
  if (behaviours_.switches)
    Mix(space_.dynamics.SwitchingBetween(from_step, to_step), behaviours_.shares, state);
  kalman_.Predict(from_step, to_step, behaviours_.factors, state.modes);
}

template <class Kalman>
void ImmFilter<Kalman>::Predict(const State& from, int from_step, int to_step, State& to) const {
  Vectorised([&] {
    State state = from;
    Propagate(from_step, to_step, state);
    to = state;
  });
}

template <class Kalman>
bool ImmFilter<Kalman>::Gate(const State& state, const GateRequest& request, Box& box) const {
  bool open = false;
  Vectorised([&] {
    const Footprint<Lanes> own = kalman_.FootprintOf(state.modes, behaviours_.factors);
    const Lanes spread_x = own.variance_x + own.noise_factor * request.noise_variance;
    const Lanes spread_y = own.variance_y + own.noise_factor * request.noise_variance;
    // Where modes overlap, one of them holds at least about half of the fit.
    Lanes squared_peak = Square(2 * state.weights);
    if (request.counts_volume) {
      squared_peak *= own.further_sharpness * (request.noise_variance / spread_x) *
                      (request.noise_variance / spread_y);
    }
    const Lanes twice_budget =
        Min((2 * request.budget + kRoughLogError) + LogFromBelow(Max(squared_peak, 1e-300)), 1e3);
    open = Highest(twice_budget)[0] > 0;
    if (!open) return;
    Lanes distance = Max(twice_budget, 0);
    if (const double degrees = space_.degrees_of_freedom; degrees > 0) {
      distance =
          Min(degrees * (Exp(distance * (1 / (degrees + 2))) - 1), Square(kWidestGateInSigmas));
    }
    const auto furthest = [&](const Lanes& from, const Lanes& reach) {
      return Highest(IfPositive(twice_budget, from + reach, -kInfinity))[0];
    };
    const Lanes x = own.x - own.vx * request.clock_offset;
    const Lanes y = own.y - own.vy * request.clock_offset;
    const Lanes reach_x = Sqrt(distance * spread_x);
    const Lanes reach_y = Sqrt(distance * spread_y);
    box.Include({-furthest(0 - x, reach_x), furthest(x, reach_x), -furthest(0 - y, reach_y),
                 furthest(y, reach_y)});
  });
  return open;
}

template <class Kalman>
Innovation<Lanes> ImmFilter<Kalman>::Correct(Index detection, State& state) const {
  const Innovation<Lanes> innovation = kalman_.Update(detection, behaviours_.factors, state.modes);
  if (space_.degrees_of_freedom > 0) {
    const Lanes widening = WideningAfter(innovation.distance);
#pragma GCC unroll 10
    for (Lanes& entry : state.modes.covariance) entry *= widening;
  }
  return innovation;
}

template <class Kalman>
auto ImmFilter<Kalman>::LikelihoodsOf(const Innovation<Lanes>& innovation, Index detection) const
    -> Likelihoods {
  const bool counts_volume = space_.noise[detection].counts_volume;
  Lanes exponent = innovation.distance * -0.5;
  if (const double degrees = space_.degrees_of_freedom; degrees > 0) {
    exponent = Log(1 + innovation.distance * (1 / degrees)) * (-(degrees + innovation.values) / 2) +
               (counts_volume ? space_.log_student_peak[innovation.values] : 0);
  }
  return {exponent, innovation.sharpness, counts_volume};
}

template <class Kalman>
double ImmFilter<Kalman>::Reweigh(const Likelihoods& likelihoods, Lanes& weights) const {
  const auto& [exponent, sharpness, counts_volume] = likelihoods;
  if (!behaviours_.switches)
    return exponent[0] + (counts_volume ? FastLog(Max(sharpness[0], 1e-300)) / 2 : 0);
  const Lanes top = Highest(IfPositive(weights, exponent, -kInfinity));
  Lanes likelihood = weights * Exp(Min(exponent - top, 0));
  if (counts_volume) likelihood *= Sqrt(sharpness);
  const Lanes total = Total(likelihood) + 1e-300;
  weights = IfPositive(weights, Max(likelihood / total, kLeastWeight), 0);
  return top[0] + FastLog(total[0]);
}

template <class Kalman>
double ImmFilter<Kalman>::Update(State& state, Index detection) const {
  double fit = 0;
  Vectorised([&] {
    State own = state;
    fit = Reweigh(LikelihoodsOf(Correct(detection, own), detection), own.weights);
    state = own;
  });
  return fit;
}

// In stages, each short enough for the processor to overlap it across the walks.
template <class Kalman>
void ImmFilter<Kalman>::Advance(std::span<Walk<State>> walks) const {
  Vectorised([&] {
    const Observations& observations = space_.observations;
    for (Walk<State>& walk : walks) {
      Propagate(observations.StepOf(walk.last[0]), observations.StepOf(walk.last[1]), walk.state);
      ++walk.last;
    }
    std::array<Innovation<Lanes>, kMostWalks> innovations;
    for (std::size_t i = 0; i < walks.size(); ++i)
      innovations[i] = Correct(*walks[i].last, walks[i].state);
    std::array<Likelihoods, kMostWalks> likelihoods;
    for (std::size_t i = 0; i < walks.size(); ++i)
      likelihoods[i] = LikelihoodsOf(innovations[i], *walks[i].last);
    for (std::size_t i = 0; i < walks.size(); ++i)
      *++walks[i].fit = Reweigh(likelihoods[i], walks[i].state.weights);
  });
}

// Nothing reads the copy, so the compiler drops all of the update but the innovation.
template <class Kalman>
double ImmFilter<Kalman>::FitOf(const State& predicted, Index detection, double needed) const {
  State copy = predicted;
  const Innovation<Lanes> innovation = kalman_.Update(detection, behaviours_.factors, copy.modes);
  const FitBound bound(space_, innovation, space_.noise[detection].counts_volume, copy.weights);
  return behaviours_.switches && bound.At(innovation.distance) < needed
             ? -kInfinity
             : Reweigh(LikelihoodsOf(innovation, detection), copy.weights);
}

template <class Kalman>
double ImmFilter<Kalman>::Fit(const State& state, Index detection, double needed) const {
  double fit = 0;
  Vectorised([&] { fit = FitOf(state, detection, needed); });
  return fit;
}

// In stages, as Advance() is.
template <class Kalman>
void ImmFilter<Kalman>::AddFits(const State& state, int step, std::span<Candidate> candidates,
                                double floor) const {
  Vectorised([&] {
    for (std::span<Candidate> left = candidates; !left.empty();) {
      const std::size_t count = std::min(left.size(), kMostWalks);
      std::array<Behaviours::Transition, kMostWalks> transitions;
      std::array<State, kMostWalks> predicted;
      const auto step_of = [&](std::size_t i) {
        return space_.observations.StepOf(left[i].detection);
      };
      for (std::size_t i = 0; i < count && behaviours_.switches; ++i)
        transitions[i] = space_.dynamics.SwitchingBetween(step, step_of(i));
      for (std::size_t i = 0; i < count; ++i) {
        State own = state;
        if (behaviours_.switches) Mix(transitions[i], behaviours_.shares, own);
        kalman_.Predict(step, step_of(i), behaviours_.factors, own.modes);
        predicted[i] = own;
      }
      for (std::size_t i = 0; i < count; ++i)
        left[i].gain += FitOf(predicted[i], left[i].detection, floor - left[i].gain);
      left = left.subspan(count);
    }
  });
}

template <class Kalman>
std::size_t ImmFilter<Kalman>::Screen(const State& state, std::span<Candidate> candidates,
                                      double floor) const {
  std::size_t kept = candidates.size();
  if constexpr (requires { &Kalman::Factor; }) {
    const Noise& noise = space_.noise[candidates[0].detection];
    if (noise.velocity_rows > 0) return kept;
    Vectorised([&] {
      const auto factored = kalman_.Factor(noise, behaviours_.factors, state.modes);
      const FitBound bound(space_, factored.of_exact_fit, noise.counts_volume, state.weights);
      std::size_t count = 0;
      for (const Candidate candidate : candidates) {
        const double highest =
            bound.At(kalman_.DistanceTo(candidate.detection, factored, state.modes));
        const bool alike = &space_.noise[candidate.detection] == &noise;
        candidates[count] = candidate;
        count += alike && candidate.gain + highest < floor ? 0 : 1;
      }
      kept = count;
    });
  }
  return kept;
}

template <class Kalman>
Kinematics ImmFilter<Kalman>::MotionOf(const State& state) const {
  Kinematics motion{};
  Vectorised([&] {
    const Footprint<Lanes> own = kalman_.FootprintOf(state.modes, behaviours_.factors);
    const auto mean = [&](const Lanes& values) { return Total(state.weights * values)[0]; };
    motion = {mean(own.x), mean(own.y), mean(own.vx), mean(own.vy)};
  });
  return motion;
}

template <class Kalman>
double ImmFilter<Kalman>::Difference(const State& a, const State& b) const {
  double difference = 0;
  Vectorised([&] {
    Lanes sum = 0;
#pragma GCC unroll 9
    for (std::size_t i = 0; i < a.modes.mean.size(); ++i) {
      const Lanes& variance = a.modes.covariance[Kalman::VarianceOf(i)];
      const Lanes precision = IfPositive(variance, 1 / variance, 0);
      sum += Square(a.modes.mean[i] - b.modes.mean[i]) * precision +
             Square((variance - b.modes.covariance[Kalman::VarianceOf(i)]) * precision);
    }
    difference =
        Total(Square(a.weights - b.weights) + IfPositive(a.weights, a.weights * sum, 0))[0];
  });
  return difference;
}

template class ImmFilter<PlaneKalman>;
template class ImmFilter<SpaceKalman>;
template class ImmFilter<BoxKalman>;
template class ImmFilter<DenseKalman<Lanes, 4>>;
template class ImmFilter<DenseKalman<Lanes, 6>>;
template class ImmFilter<DenseKalman<Lanes, kMaxStates>>;

}  // namespace hindsight::internal

// The narrow interface through which every search sees a model.
#pragma once

#include <concepts>

#include "core/filter/problem.h"
#include "core/geometry/box.h"

namespace hindsight::internal {

// What a gate must hold: every detection whose fit would be above −budget.
struct GateRequest {
  double noise_variance;  // The largest among the detections.
  double budget;
  bool counts_volume;  // Whether that is so for all of them; see Noise.
};

// A detection's fit is a log likelihood of at most 0: −d²/2, and with densities also
// −log √(det S / det R).
template <class F>
concept Filter = std::constructible_from<F, const Problem&> &&
    requires(const F filter, const typename F::State given, typename F::State state,
             Index detection, int step, GateRequest request, Box box) {
  // The state after a first detection.
  filter.Start(detection, state);
  // From one step to another, either way in time.
  filter.Predict(given, step, step, state);
  // Widens `box`, or returns false if no detection can fit well enough.
  { filter.Gate(given, request, box) } -> std::same_as<bool>;
  { filter.Fit(given, detection) } -> std::same_as<double>;
  // Returns the fit too.
  { filter.Update(state, detection) } -> std::same_as<double>;
  { filter.MotionOf(given) } -> std::same_as<Kinematics>;
  // Roughly by how many standard deviations two states differ, squared.
  { filter.Difference(given, given) } -> std::same_as<double>;
};

// The gate of one prediction: a Gaussian one unless it has degrees of freedom.
inline bool WidenGate(double x, double y, double variance_x, double variance_y,
                      const GateRequest& request, Box& box, double degrees_of_freedom = 0) {
  // Heavy tails would otherwise take in the whole scene.
  constexpr double kMostSigmas = 25;
  const double spread_x = variance_x + request.noise_variance;
  const double spread_y = variance_y + request.noise_variance;
  double budget = request.budget;
  if (request.counts_volume) {
    budget -= std::log(spread_x / request.noise_variance * spread_y / request.noise_variance) / 2;
  }
  if (!(budget > 0)) return false;
  double distance = 2 * budget;
  if (degrees_of_freedom > 0) {
    distance = std::min(degrees_of_freedom * (std::exp(distance / (degrees_of_freedom + 2)) - 1),
                        Square(kMostSigmas));
  }
  box.Include(x, y, std::sqrt(distance * spread_x), std::sqrt(distance * spread_y));
  return true;
}

}  // namespace hindsight::internal

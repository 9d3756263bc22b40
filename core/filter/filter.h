// The narrow interface through which every search sees a model.
#pragma once

#include <concepts>
#include <span>

#include "core/filter/state_space.h"
#include "core/geometry/box.h"

namespace hindsight::internal {

// What a gate must hold: every detection whose fit would be above −budget.
struct GateRequest {
  double noise_variance;  // The largest among the detections.
  double budget;
  bool counts_volume;  // Whether that is so for all of them; see Noise.
  double clock_offset = 0;
};

struct Candidate {
  Index detection;
  double gain;  // Of the step to it.
};

// A filter on its way along a path.
template <class State>
struct Walk {
  State state;  // After `*last`.
  const Index* last;
  double* fit;  // Where that detection's fit is written. The next one's follows it.
};

// A filter's steps wait on each other, so this many paths side by side take far less than in turn.
inline constexpr std::size_t kMostWalks = 8;

// A detection's fit is its log likelihood over that of a perfect prediction and the model's noise:
// −d²/2, and with densities also −log √(det S / det R).
template <class F>
concept Filter = std::constructible_from<F, const StateSpace&> &&
    requires(const F filter, const typename F::State given, typename F::State state,
             Index detection, int step, GateRequest request, Box box, double needed,
             std::span<Walk<typename F::State>> walks) {
  // The state after a first detection. Returns the fit of its velocity, which is no part of a gain.
  { filter.Start(detection, state) } -> std::same_as<double>;
  // From one step to another, either way in time.
  filter.Predict(given, step, step, state);
  // Widens `box`, or returns false if no detection can fit well enough.
  { filter.Gate(given, request, box) } -> std::same_as<bool>;
  // It may return −∞ for a fit below `needed`.
  { filter.Fit(given, detection, needed) } -> std::same_as<double>;
  // Returns the fit too.
  { filter.Update(state, detection) } -> std::same_as<double>;
  // Predicts and updates up to kMostWalks, each by one detection.
  filter.Advance(walks);
  { filter.MotionOf(given) } -> std::same_as<Kinematics>;
  // Roughly by how many standard deviations two states differ, squared.
  { filter.Difference(given, given) } -> std::same_as<double>;
};

}  // namespace hindsight::internal

// Allowances for samples that miss a rival, and for a model that is only roughly right.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/base/statistics.h"

namespace hindsight::internal {

// Samples show no doubt below one in their number, and no model is right far out in its tails. So
// there, a rival that is e⁻ˣ as credible has a chance that falls only as e^(−x/2).
inline double ChanceInTheTails(double change) {
  constexpr double kMostChance = 0.02;
  return std::min(kMostChance, 0.1 * std::exp(change / 2));
}

// A chain may never reach a rival that lies beyond less credible associations. Only the best rival
// is known, and it stands for this many `ways`.
inline double DoubtOf(double sampled, double rival_change, double ways = 1) {
  return std::max(sampled > 0 ? sampled : Logistic(std::min(rival_change + std::log(ways), 0.0)),
                  ChanceInTheTails(rival_change));
}

// A model that is only roughly right overstates the odds either way. The power is calibrated on
// simulated scenes, and moves a chance by less than 0.02.
inline double Tempered(double chance) {
  constexpr double kPower = 0.92;
  const double own = std::pow(chance, kPower);
  return own / (own + std::pow(1 - chance, kPower));
}

// The model's values are estimates, and the weakest identities are partly those on which its errors
// happened to fall. So they are raised, by at most 0.03. That is calibrated on simulated scenes.
inline double Regressed(double confidence) {
  constexpr double kRegression = 0.2;
  return confidence * (1 + kRegression * Square(1 - confidence));
}

// A model is fitted to the tracks that it then judges, and favours them by about one over the size
// of its sample. These are that optimism in log odds, with factors calibrated on simulated scenes.

// Unless it is swapped, an identity turns on a detection at the edge of a gate that it has widened.
inline double OptimismOfIdentity(double links_in_window) {
  constexpr double kLeverage = 17;
  constexpr double kPriorLinks = 25;
  return kLeverage / (links_in_window + kPriorLinks);
}

// Any two detections make a line, so a pair's odds rest wholly on the birth rate and the speed.
// Each track gives one sample of those.
inline double OptimismOfTrack(double own_links, double tracks_in_window) {
  constexpr double kLeverage = 2.5;
  return own_links == 0 ? 0 : kLeverage / (tracks_in_window + 1) / Square(own_links);
}

inline double WithoutOptimism(double confidence, double optimism) {
  return confidence / (confidence + (1 - confidence) * std::exp(optimism));
}

}  // namespace hindsight::internal

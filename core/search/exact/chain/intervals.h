// Ψ: proposes when objects appeared and when they ceased to exist.
#pragma once

#include <vector>

#include "core/base/max_entropy.h"
#include "core/filter/problem.h"
#include "core/search/exact/chain/track_set.h"

namespace hindsight::internal::exact {

// Each end is drawn by maximum entropy under its credibility to the power ρ, the chain's inverse
// temperature, so that a cold chain does not lose good paths to poor intervals.
class IntervalProposal {
 public:
  // The most scans for which an object exists unseen before its path, or after it unless it lasts
  // to the end of the window.
  static constexpr int kLongestLag = 32;

  IntervalProposal(const Problem& problem, TrackSet& tracks) : problem_(problem), tracks_(tracks) {}

  // Gives intervals to tracks that are to replace `leaving`. Returns the log of their chance, or −∞
  // if the cap on births leaves no room.
  double Draw(TrackIds arriving, TrackIds leaving, double rho, Random& random) {
    return Weigh(arriving, leaving, rho, &random);
  }

  // The log of the chance that Draw() gives them the intervals that they have.
  double Replay(TrackIds arriving, TrackIds leaving, double rho) {
    return Weigh(arriving, leaving, rho, nullptr);
  }

 private:
  double Weigh(TrackIds arriving, TrackIds leaving, double rho, Random* random);
  void ListBirths(const Hypothesis& track, TrackIds arrived, TrackIds leaving);
  void ListEnds(const Hypothesis& track);
  double Choose(Bound& bound, double rho, Random* random);

  const Problem& problem_;
  TrackSet& tracks_;
  std::vector<Bound> options_;
  LogMaxEntropy choice_;
};

}  // namespace hindsight::internal::exact

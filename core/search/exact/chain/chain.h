// Metropolis-Hastings on sets of tracks, for any proposal.
#pragma once

#include "core/base/run_control.h"
#include "core/search/exact/chain/intervals.h"
#include "core/search/exact/chain/proposal.h"

namespace hindsight::internal::exact {

class Chain {
 public:
  // Starts from those paths of `start` that are possible, and that the cap on births has room for.
  Chain(const Problem& problem, FilterBank& bank, const Paths& start, const Options& options,
        RunControl& run);

  // One step, which leaves Π to the power `rho` invariant. Returns whether the move was accepted.
  bool Advance(Proposal& proposal, double rho);

  const TrackSet& tracks() const { return tracks_; }

  // Of the paths, whatever intervals the chain has given them. Under a cap on births the scans of
  // birth do count, which makes it a lower bound.
  double log_gain() const { return log_gain_; }
  double best_log_gain() const { return best_log_gain_; }

 private:
  bool ChangePaths(Proposal& proposal, double rho);
  bool ChangeInterval(double rho);
  TrackId Score(PathView path);

  // `proposal` is null if the paths stay as they are.
  bool Decide(Proposal* proposal, double log_forward, double rho);
  double LogReverse(Proposal* proposal, double rho);
  bool PassesParticles(double log_ratio, double rho);
  bool Correct(TrackId id);
  void Exchange(TrackIds out, TrackIds in);

  double Worth(TrackId id) const;
  void KeepIfBest();

  const Problem& problem_;
  FilterBank& bank_;
  RunControl& run_;
  Random random_;
  const bool uses_particles_;
  const double time_limit_;
  TrackSet tracks_;
  IntervalProposal intervals_;
  Few<TrackId> leaving_, arriving_;
  double log_gain_ = 0;
  double best_log_gain_ = 0;
};

}  // namespace hindsight::internal::exact

// The paper's move: take out a few nearby paths, and grow about as many in their place.
#pragma once

#include <array>
#include <vector>

#include "core/search/exact/hisp/hisp_filter.h"
#include "core/search/exact/hisp/weighted_sampler.h"
#include "hindsight/options.h"

namespace hindsight::internal::exact {

class HispProposal final : public Proposal {
 public:
  // Unusable if the run was interrupted.
  HispProposal(StepFinder& finder, const Consistency& consistency, const ChainOptions& options,
               RunControl& run);

  double Draw(const TrackSet& tracks, Random& random, Move& move) override;
  double Replay(const TrackSet& tracks, const Move& move) override;

 private:
  void WeighFreshStarts(const Problem& problem, RunControl& run);
  bool DrawRemoved(const TrackSet& tracks, int count, Random& random, Few<TrackId>& removed);
  bool DrawStarts(const TrackSet& tracks, TrackIds removed, int count, Random& random,
                  Few<Index>& starts);
  void OfferPathsNear(const TrackSet& tracks, TrackId anchor);
  void OfferStartsNear(const TrackSet& tracks, TrackIds removed);

  // The log of p_r p_c P_r P̃_c. `starts_` must hold the starts near the removed paths.
  double LogChanceOfChoices(const TrackSet& tracks, const Few<TrackId>& removed,
                            const Few<Index>& starts);
  double ChanceOfRemoved(const TrackSet& tracks, const Few<TrackId>& removed);

  const Consistency& consistency_;
  HispFilter filter_;
  WeightedSampler paths_, starts_;

  // Running totals, from 0, of the weights of: the number of paths to remove; one path fewer, as
  // many, or one more; and the detection at which a path starts if none is removed.
  std::vector<double> removal_totals_ = {0}, change_totals_ = {0}, fresh_totals_ = {0};
};

}  // namespace hindsight::internal::exact

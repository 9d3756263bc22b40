// The eight moves of MCMC data association, by Oh, Russell and Sastry.
#pragma once

#include <array>

#include "core/search/exact/chain/proposal.h"
#include "core/search/exact/mcmcda/random_walk.h"

namespace hindsight::internal::exact {

// No two kinds of move give the same change, so Replay() can tell the kind from the paths. Each
// move starts from one track or detection, drawn uniformly, and looks only at its neighbours.
class McmcDaProposal final : public Proposal {
 public:
  McmcDaProposal(const Observations& observations, const Consistency& consistency)
      : detections_(observations.size()), consistency_(consistency), walk_(consistency) {}

  double Draw(const TrackSet& tracks, Random& random, Move& move) override;
  double Replay(const TrackSet& tracks, const Move& move) override;

 private:
  enum Kind { kBirth, kDeath, kSplit, kMerge, kExtend, kReduce, kUpdate, kSwitch };
  static constexpr int kKinds = kSwitch + 1;

  // Each fills `paths_` and returns how many, or kNone if the draw came to nothing.
  int DrawPaths(const TrackSet& tracks, Random& random, Few<TrackId>& removed);
  int DrawCut(Kind kind, const TrackSet& tracks, Random& random, Few<TrackId>& removed);
  int DrawJoin(std::size_t kept, const TrackSet& tracks, Random& random, Few<TrackId>& removed);

  // Given the kind of move and, for all but a birth, the first track.
  double LogChanceOfNewTail(const TrackSet& tracks, const Move& move) const;
  double ChanceOfSwitch(const TrackSet& tracks, const Move& move) const;
  double ChanceOfJoin(Index last, Index next) const;

  Index detections_;
  const Consistency& consistency_;
  RandomWalk walk_;
  std::array<Path, 2> paths_;
};

}  // namespace hindsight::internal::exact

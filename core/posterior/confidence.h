// Turns rivals and samples into what a result says about trust.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/posterior/link_doubts.h"
#include "core/posterior/samples.h"

namespace hindsight::internal {

// Answers for the paths that were assessed, and for any pieces of them.
class Confidence {
 public:
  // A place where a track may pass to another object: after this detection, to that one's track.
  struct Departure {
    Index after, to;
    double probability;
  };

  // Their chances, by the place on the path and the detection that follows there instead.
  using Departures = std::map<std::pair<int, Index>, double>;

  struct Identity {
    double confidence;
    std::vector<Departure> departures;  // The likeliest first.
  };

  // `dividing` is as ChancesOfDividing() gives it.
  Confidence(const Problem& problem, Rivals rivals, Samples samples, std::vector<double> dividing);

  // That a detection and the next on its path are of one object.
  double OfLink(Index first) const;

  // That most of its detections are of real objects.
  double OfTrack(const Path& path) const;

  // That its first and last are of one object.
  Identity OfIdentity(const Path& path) const;

  const Rivals& rivals() const { return rivals_; }
  const Samples& samples() const { return samples_; }

 private:
  LinkDoubt DoubtAfter(Index first) const {
    return samples_.InDoubt(first) ? link_doubts_[samples_.row_of[first]] : LinkDoubt();
  }

  Path TrackOf(Index detection) const {
    return PathThrough(detection, [&](Index d) { return samples_.best[d]; });
  }

  // The tracks that a path may pass to at some of its links, unless labels or looks tell them
  // apart.
  int CountLookalikes(const Path& path, std::span<const Index> firsts) const;

  // How many of the links around a detection pass to another track, on average over the samples.
  double TangleAround(Index detection) const;

  // The power to which the share of samples that keep a path's identity is raised.
  double CorrectionOfHazard(const Path& path, const Departures& departures,
                            double share_kept) const;

  void AllowForOwnTangle(const Path& path, Identity& identity) const;

  double StaysWhole(Index detection) const {
    return dividing_.empty() ? 1 : std::max(1 - dividing_[detection], 0.0);
  }

  const Problem& problem_;
  Rivals rivals_;
  Samples samples_;
  std::vector<LinkDoubt> link_doubts_;
  std::vector<double> dividing_;
  // How much of the best association the model may have been fitted to.
  double link_count_ = 0, track_count_ = 0;
};

// Unset if the run was interrupted before every link had been looked at.
std::optional<Confidence> Assess(const Problem& problem, const DetectionIndex& index,
                                 const Paths& paths, AssessedSpan span, std::uint64_t seed,
                                 RunControl& run);

// Of a rival whose log gain differs by this. It may beat an association that a search left short.
inline double CredibilityOf(double change) { return change < 0 ? std::exp(change) : 1; }

}  // namespace hindsight::internal

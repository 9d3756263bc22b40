// How MCMC data association grows a path: from neighbour to neighbour, with no filter.
#pragma once

#include "core/search/exact/chain/proposal.h"
#include "core/search/exact/neighbours/consistency.h"

namespace hindsight::internal::exact {

// Takes a free neighbour in proportion to its consistency, which weighs both gap and distance.
class RandomWalk {
 public:
  explicit RandomWalk(const Consistency& consistency) : consistency_(consistency) {}

  // Stops only by chance once the path has `least_size` detections, or at a dead end.
  void Grow(Path& path, std::size_t least_size, const TrackSet& tracks, TrackIds leaving,
            Random& random) const {
    while (path.size() < least_size || !random.Chance(kStopChance)) {
      double left = random.Uniform() * FreeWeight(path.back(), tracks, leaving);
      if (left == 0) return;
      Index chosen = kNone;
      for (const Neighbour& next : consistency_.After(path.back())) {
        if (left < 0 || !tracks.IsFree(next.detection, leaving)) continue;
        chosen = next.detection;
        left -= next.consistency;
      }
      path.push_back(chosen);
    }
  }

  // The log of the chance that Grow() makes `path` from its first `kept` detections.
  double LogChance(PathView path, std::size_t kept, std::size_t least_size, const TrackSet& tracks,
                   TrackIds leaving) const {
    double sum = FreeWeight(path.back(), tracks, leaving) > 0 ? std::log(kStopChance) : 0;
    for (std::size_t i = kept; i < path.size(); ++i) {
      const double weight = consistency_.Of(path[i - 1], path[i]);
      if (weight == 0) return -kInfinity;
      const double goes_on = i < least_size ? 1 : 1 - kStopChance;
      sum += std::log(goes_on * weight / FreeWeight(path[i - 1], tracks, leaving));
    }
    return sum;
  }

 private:
  static constexpr double kStopChance = 0.2;  // γ

  double FreeWeight(Index last, const TrackSet& tracks, TrackIds leaving) const {
    double sum = 0;
    for (const Neighbour& next : consistency_.After(last)) {
      if (tracks.IsFree(next.detection, leaving)) sum += next.consistency;
    }
    return sum;
  }

  const Consistency& consistency_;
};

}  // namespace hindsight::internal::exact

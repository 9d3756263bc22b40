// Combines two associations of one window.
#pragma once

#include "core/search/automatic/chain.h"
#include "core/search/automatic/differences.h"

namespace hindsight::internal {

// `paths`, with the links of `other` in each part of the window where those gain more. In a long
// window every search goes wrong somewhere, but seldom two at one place.
template <Filter F>
Paths TakeBetterParts(const Objective<F>& objective, const DetectionIndex& index,
                      const Paths& paths, const Paths& other, RunControl& run) {
  constexpr double kNoise = 1e-3;
  Chain<F> chain(objective, index, MoveMix(), 0, run);
  chain.Adopt(paths);
  const Links& links = chain.association.links();
  const Links offered = LinksOf(other, objective.observations.size());
  std::vector<LinkChange> changes;
  for (Index d = 0; d < std::ssize(links); ++d) {
    if (links[d] != offered[d]) changes.push_back({d, links[d], offered[d]});
  }
  for (const std::vector<LinkChange>& part : SplitIntoParts(std::move(changes), offered)) {
    if (!run.Interrupted()) chain.Apply(part, kNoise);
  }
  return LinkedPaths(links);
}

}  // namespace hindsight::internal

// The heaviest one-to-one matching of a sparse bipartite graph.
#pragma once

#include <vector>

namespace hindsight::internal {

// The nodes of each side are numbered from 0.
struct WeightedPair {
  int left = 0;
  int right = 0;
  double weight = 0;
};

// The subset of `pairs` with the greatest total weight in which no node appears twice.
std::vector<WeightedPair> HeaviestMatching(std::vector<WeightedPair> pairs);

}  // namespace hindsight::internal

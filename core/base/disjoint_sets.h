// Union-find.
#pragma once

#include <numeric>
#include <vector>

namespace hindsight::internal {

class DisjointSets {
 public:
  explicit DisjointSets(int count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  int LeaderOf(int member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  // The leader of `a` leads both.
  void Join(int a, int b) { parent_[LeaderOf(b)] = LeaderOf(a); }

 private:
  std::vector<int> parent_;
};

}  // namespace hindsight::internal

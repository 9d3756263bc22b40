// The detections of tracks that are not yet confirmed, which may share some.
#pragma once

#include <algorithm>
#include <vector>

#include "core/base/types.h"

namespace hindsight::internal {

// Each track is the node at its last detection, in a forest that grows away from first detections.
class TentativeTracks {
 public:
  explicit TentativeTracks(Index detections) : claimed_(detections) {}

  bool claimed(Index detection) const { return claimed_[detection] != 0; }
  void Claim(Index detection) { claimed_[detection] = 1; }

  int Add(int parent, Index detection) {
    nodes_.push_back({detection, parent});
    return static_cast<int>(nodes_.size()) - 1;
  }

  // Whether no confirmed track holds any of its detections.
  bool IsFree(int node) const {
    for (; node != kNone; node = nodes_[node].parent) {
      if (claimed(nodes_[node].detection)) return false;
    }
    return true;
  }

  // Claims its detections, and returns them.
  Path Confirm(int node) {
    Path path;
    for (; node != kNone; node = nodes_[node].parent) {
      Claim(nodes_[node].detection);
      path.push_back(nodes_[node].detection);
    }
    std::reverse(path.begin(), path.end());
    return path;
  }

  // Notes one that would pay if it ended here.
  void NoteEnd(int node, double gain) { ends_.emplace_back(gain, node); }

  // Confirms those that are still free, the best first.
  void ConfirmEnds(Paths& paths) {
    std::sort(ends_.rbegin(), ends_.rend());
    for (const auto& [gain, node] : ends_) {
      if (IsFree(node)) paths.push_back(Confirm(node));
    }
  }

 private:
  struct Node {
    Index detection;
    int parent;
  };

  std::vector<char> claimed_;
  std::vector<Node> nodes_;
  std::vector<std::pair<double, int>> ends_;
};

}  // namespace hindsight::internal

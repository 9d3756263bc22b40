// The partial paths of a forward sweep, and the choice of disjoint paths among them.
#pragma once

#include <array>
#include <atomic>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/types.h"

namespace hindsight::internal {

// A node is a detection that is open to the sweep. It holds a few partial paths that end there.
class PathLattice {
 public:
  static constexpr int kWidth = 4;

  struct Partial {
    double gain;
    // What it could lose and still be worth more than a fresh start. A long track's gain counts
    // only up to the cost of ending it, or its offshoots would spread through all the clutter.
    float reserve;
    int parent;
  };

  static int IdOf(int node, int rank) { return node * kWidth + rank; }

  void Reset(const std::vector<Index>& open, Index detections);

  bool Holds(Index detection) const { return node_of_[detection] != kNone; }
  Index DetectionOf(int node) const { return nodes_[node].detection; }
  Index DetectionOfPartial(int id) const { return DetectionOf(id / kWidth); }
  int CountAt(int node) const { return nodes_[node].count; }
  int StatePlaceOf(int id) const { return nodes_[id / kWidth].first_state + id % kWidth; }
  const Partial& operator[](int id) const { return nodes_[id / kWidth].partials[id % kWidth]; }
  int profitable_ends() const { return profitable_ends_; }

  // Extends partial `parent` to a later detection. Safe on any thread, and in any order.
  void Offer(Index detection, int parent, double step_gain, double most_reserve);

  // Ends a node's offers, adds the path that starts there, and returns how many it keeps.
  int Close(int node, double start_gain, int first_state);

  // Records what it costs to end a path at this partial.
  void Finish(int id, double end_gain);

  // Gives `take` disjoint paths of positive gain, greedily. Where a path
  // runs into a better one, its later part stays in the running.
  void ChoosePaths(absl::FunctionRef<void(const Path&)> take) const;

  // The detections on paths whose gain is above −shortfall, in order.
  std::vector<Index> Promising(double shortfall) const;

  // The last detections of those paths.
  std::vector<Index> PromisingEnds(double shortfall) const;

 private:
  struct Node {
    std::array<Partial, kWidth> partials;  // The best first.
    double start_gain = 0;
    double finished_gain = -kInfinity;
    Index detection = kNone;
    int first_state = 0;
    std::int8_t count = 0;
    std::int8_t finished_rank = 0;
    bool locked = false;
  };

  static void Insert(Node& node, const Partial& partial);

  std::vector<Node> nodes_;
  std::vector<int> node_of_;
  int profitable_ends_ = 0;
};

}  // namespace hindsight::internal

#include "core/base/matching.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

#include "absl/container/inlined_vector.h"

namespace hindsight::internal {
namespace {

// The Hungarian method by shortest augmenting paths, at a cost of minus the weight. Each search
// touches only the nodes that it reaches. Every left node needs a right node that it alone can use.
class AugmentingPaths {
 public:
  AugmentingPaths(const std::vector<WeightedPair>& pairs, int lefts, int rights)
      : pairs_(pairs), lefts_(lefts), rights_(rights) {
    for (int i = 0; i < std::ssize(pairs); ++i) lefts_[pairs[i].left].pairs.push_back(i);
  }

  void Insert(int left) {
    if (TakeIfFree(left)) return;
    Relax(left, 0);
    int free = kNone;
    while (free == kNone) {
      std::ranges::pop_heap(queue_, std::greater());
      const int right = queue_.back().second;
      queue_.pop_back();
      RightNode& node = rights_[right];
      if (std::exchange(node.settled, true)) continue;
      if (node.owner == kNone) {
        free = right;
      } else {
        Relax(node.owner, node.distance - Cost(lefts_[node.owner].chosen));
      }
    }
    Augment(free);
  }

  const WeightedPair& Chosen(int left) const { return pairs_[lefts_[left].chosen]; }

 private:
  static constexpr int kNone = -1;
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();

  struct LeftNode {
    absl::InlinedVector<int, 6> pairs;
    int chosen = kNone;
  };
  struct RightNode {
    double price = 0;
    double distance = kUnreached;
    int owner = kNone;
    int reached_by = kNone;
    bool settled = false;
  };
  using Entry = std::pair<double, int>;

  double Cost(int pair) const { return rights_[pairs_[pair].right].price - pairs_[pair].weight; }

  // Most nodes find their cheapest partner free, and need no search.
  bool TakeIfFree(int left) {
    const int cheapest = std::ranges::min(
        lefts_[left].pairs, {}, [&](int pair) { return Entry(Cost(pair), pairs_[pair].right); });
    int& owner = rights_[pairs_[cheapest].right].owner;
    if (owner != kNone) return false;
    owner = left;
    lefts_[left].chosen = cheapest;
    return true;
  }

  void Relax(int left, double base) {
    for (const int pair : lefts_[left].pairs) {
      const int right = pairs_[pair].right;
      RightNode& node = rights_[right];
      const double distance = base + Cost(pair);
      if (node.settled || distance >= node.distance) continue;
      if (node.distance == kUnreached) reached_.push_back(right);
      node.distance = distance;
      node.reached_by = pair;
      queue_.emplace_back(distance, right);
      std::ranges::push_heap(queue_, std::greater());
    }
  }

  void Augment(int free) {
    for (int right = free; right != kNone;) {
      const int pair = rights_[right].reached_by;
      rights_[right].owner = pairs_[pair].left;
      const int given_up = std::exchange(lefts_[pairs_[pair].left].chosen, pair);
      right = given_up == kNone ? kNone : pairs_[given_up].right;
    }
    const double length = rights_[free].distance;
    for (const int right : reached_) {
      RightNode& node = rights_[right];
      if (node.settled) node.price += length - node.distance;
      node.distance = kUnreached;
      node.settled = false;
    }
    reached_.clear();
    queue_.clear();
  }

  const std::vector<WeightedPair>& pairs_;
  std::vector<LeftNode> lefts_;
  std::vector<RightNode> rights_;
  std::vector<int> reached_;
  std::vector<Entry> queue_;  // A heap, the nearest first.
};

}  // namespace

std::vector<WeightedPair> HeaviestMatching(std::vector<WeightedPair> pairs) {
  std::erase_if(pairs, [](const WeightedPair& pair) { return !(pair.weight > 0); });
  int lefts = 0;
  int rights = 0;
  for (const WeightedPair& pair : pairs) {
    lefts = std::max(lefts, pair.left + 1);
    rights = std::max(rights, pair.right + 1);
  }
  // Where no two want the same node, each gets its best.
  std::vector<WeightedPair> best(lefts);
  for (const WeightedPair& pair : pairs) {
    if (pair.weight > best[pair.left].weight) best[pair.left] = pair;
  }
  std::erase_if(best, [](const WeightedPair& pair) { return pair.weight == 0; });
  std::vector<bool> wanted(rights);
  if (std::ranges::none_of(best, [&](const WeightedPair& pair) {
        const bool contested = wanted[pair.right];
        wanted[pair.right] = true;
        return contested;
      })) {
    return best;
  }

  // Staying unmatched is a pair of no weight.
  for (int left = 0; left < lefts; ++left) pairs.push_back({left, rights + left, 0});

  AugmentingPaths paths(pairs, lefts, rights + lefts);
  for (int left = 0; left < lefts; ++left) paths.Insert(left);
  std::vector<WeightedPair> matching;
  matching.reserve(best.size());
  for (int left = 0; left < lefts; ++left) {
    if (paths.Chosen(left).right < rights) matching.push_back(paths.Chosen(left));
  }
  return matching;
}

}  // namespace hindsight::internal

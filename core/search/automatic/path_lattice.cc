#include "core/search/automatic/path_lattice.h"

#include <algorithm>
#include <queue>

#include "core/search/tuning.h"

namespace hindsight::internal {

void PathLattice::Reset(const std::vector<Index>& open, Index detections) {
  nodes_.assign(open.size(), {});
  node_of_.assign(detections, kNone);
  profitable_ends_ = 0;
  for (int node = 0; node < std::ssize(open); ++node) {
    nodes_[node].detection = open[node];
    node_of_[open[node]] = node;
  }
}

// Keeps one partial for each previous detection: two with the same last step differ too little.
void PathLattice::Insert(Node& node, const Partial& partial) {
  const auto beats = [&](const Partial& other) {
    return partial.gain > other.gain ||
           (partial.gain == other.gain && partial.parent < other.parent);
  };
  const auto previous = [](const Partial& each) {
    return each.parent == kNone ? kNone : each.parent / kWidth;
  };
  int place = 0;
  while (place < node.count && previous(node.partials[place]) != previous(partial)) ++place;
  if (place == node.count && place < kWidth) {
    ++node.count;
  } else if (place = std::min(place, kWidth - 1); !beats(node.partials[place])) {
    return;
  }
  for (; place > 0 && beats(node.partials[place - 1]); --place)
    node.partials[place] = node.partials[place - 1];
  node.partials[place] = partial;
}

void PathLattice::Offer(Index detection, int parent, double step_gain, double most_reserve) {
  Node& node = nodes_[node_of_[detection]];
  const Partial& from = (*this)[parent];
  const Partial partial = {from.gain + step_gain,
                           static_cast<float>(std::min(from.reserve + step_gain, most_reserve)),
                           parent};
  const std::atomic_ref<bool> locked(node.locked);
  while (locked.exchange(true, std::memory_order_acquire)) {
  }
  Insert(node, partial);
  locked.store(false, std::memory_order_release);
}

int PathLattice::Close(int node_number, double start_gain, int first_state) {
  Node& node = nodes_[node_number];
  node.start_gain = start_gain;
  node.first_state = first_state;
  Insert(node, {start_gain, static_cast<float>(start_gain), kNone});
  while (node.partials[node.count - 1].gain < node.partials[0].gain - tuning::kMostBehind)
    --node.count;
  profitable_ends_ += node.partials[0].gain > 0 && node.partials[0].reserve > 0 ? 1 : 0;
  return node.count;
}

void PathLattice::Finish(int id, double end_gain) {
  Node& node = nodes_[id / kWidth];
  const Partial& partial = (*this)[id];
  if (partial.parent == kNone || !(partial.gain + end_gain > node.finished_gain)) return;
  node.finished_gain = partial.gain + end_gain;
  node.finished_rank = static_cast<std::int8_t>(id % kWidth);
}

void PathLattice::ChoosePaths(absl::FunctionRef<void(const Path&)> take) const {
  std::vector<std::pair<double, int>> ends;
  for (int node = 0; node < std::ssize(nodes_); ++node) {
    if (nodes_[node].finished_gain > 0) ends.emplace_back(nodes_[node].finished_gain, node);
  }
  std::priority_queue queue(std::less<>(), std::move(ends));
  std::vector<bool> used(nodes_.size());
  Path path;
  while (!queue.empty()) {
    const auto [promised, end] = queue.top();
    queue.pop();
    path.clear();
    double gain = 0;
    std::size_t length = 0;
    for (int id = IdOf(end, nodes_[end].finished_rank); id != kNone && !used[id / kWidth];
         id = (*this)[id].parent) {
      path.push_back(DetectionOfPartial(id));
      const double from_here =
          nodes_[end].finished_gain - (*this)[id].gain + nodes_[id / kWidth].start_gain;
      if (from_here > gain) std::tie(gain, length) = std::pair(from_here, path.size());
    }
    if (length < 2) continue;
    if (gain < promised - 1e-6) {
      queue.emplace(gain, end);
      continue;
    }
    path.resize(length);
    std::reverse(path.begin(), path.end());
    for (const Index detection : path) used[node_of_[detection]] = true;
    take(path);
  }
}

std::vector<Index> PathLattice::Promising(double shortfall) const {
  std::vector<bool> reached(nodes_.size() * kWidth);
  std::vector<bool> promising(nodes_.size());
  for (int node = 0; node < std::ssize(nodes_); ++node) {
    if (!(nodes_[node].finished_gain > -shortfall)) continue;
    for (int id = IdOf(node, nodes_[node].finished_rank); id != kNone && !reached[id];
         id = (*this)[id].parent) {
      reached[id] = promising[id / kWidth] = true;
    }
  }
  std::vector<Index> detections;
  for (int node = 0; node < std::ssize(nodes_); ++node) {
    if (promising[node]) detections.push_back(DetectionOf(node));
  }
  return detections;
}

std::vector<Index> PathLattice::PromisingEnds(double shortfall) const {
  std::vector<Index> ends;
  for (const Node& node : nodes_) {
    if (node.finished_gain > -shortfall) ends.push_back(node.detection);
  }
  return ends;
}

}  // namespace hindsight::internal

// A gain that is a sum along tracks, kept with its state at each linked detection.
#pragma once

#include <vector>

#include "core/search/automatic/edit.h"

namespace hindsight::internal {

// A scorer forgets. So an edit is scored by going on from each change only until the state is again
// what it was. `Scorer` has Begin(), Extend(), End() and Difference(), as an Objective does.
template <class Scorer>
class IncrementalScore {
 public:
  using State = typename Scorer::State;

  // `slots` gives the place at which each linked detection's state is kept, and kNone for others.
  IncrementalScore(const Scorer& scorer, const std::vector<Index>& slots)
      : scorer_(scorer), slots_(slots) {}

  const State& StateAt(Index linked) const { return nodes_[slots_[linked]].state; }
  double GainAt(Index detection) const {
    return slots_[detection] == kNone ? 0 : nodes_[slots_[detection]].gain;
  }

  // What a normalised edit would add, going on from each change for at most `horizon` unchanged
  // detections, or until states differ by less than `tolerance`. Clears `settled` at the horizon.
  double Estimate(const Edit& edit, double tolerance, int horizon, bool& settled) const {
    return Rescore(edit, tolerance, horizon, settled, [](Index, const State&, double) {});
  }

  // The same, and keeps the new states for Commit().
  double Stage(const Edit& edit, double tolerance, int horizon) {
    staged_.clear();
    bool settled = true;
    return Rescore(edit, tolerance, horizon, settled,
                   [&](Index d, const State& state, double gain) {
                     staged_.emplace_back(d, Node{state, gain});
                   });
  }

  // Call it once the edit's detections have their slots, of which there are now this many.
  void Commit(Index slot_count) {
    MakeRoom(slot_count);
    for (const auto& [detection, node] : staged_) nodes_[slots_[detection]] = node;
  }

  void MakeRoom(Index slot_count) {
    if (nodes_.capacity() == 0) nodes_.reserve(slots_.size());
    nodes_.resize(slot_count);
  }

  // Scores a whole path whose detections have their slots. Several threads may each do one.
  double Fill(const Path& path) {
    double sum = 0;
    State state;
    for (std::size_t i = 0; i < path.size(); ++i) {
      if constexpr (requires { scorer_.problem; }) scorer_.problem.PrefetchBeyond(path, i);
      double gain = i == 0 ? scorer_.Begin(path[0], state)
                           : scorer_.Extend(state, path[i - 1], path[i], state);
      if (i + 1 == path.size()) gain += scorer_.End(state, path[i]);
      nodes_[slots_[path[i]]] = {state, gain};
      sum += gain;
    }
    return sum;
  }

 private:
  struct Node {
    Node() {}  // NOLINT(modernize-use-equals-default): leaves its memory for Fill() to touch.
    Node(const State& own_state, double own_gain) : state(own_state), gain(own_gain) {}

    State state;
    double gain;
  };

  template <class Visit>
  double Rescore(const Edit& edit, double tolerance, int horizon, bool& settled,
                 const Visit& visit) const {
    thread_local std::vector<char> done;
    done.assign(edit.changes().size(), 0);
    double change = 0;
    State state;
    for (std::size_t i = 0; i < done.size(); ++i) {
      if (done[i] != 0) continue;
      Index d = edit.changes()[i].detection;
      Neighbours around = edit[d];
      if (around.alone()) {
        change -= GainAt(d);
        continue;
      }
      double gain = around.previous == kNone
                        ? scorer_.Begin(d, state)
                        : scorer_.Extend(StateAt(around.previous), around.previous, d, state);
      for (int unchanged = 0;;) {
        if (around.next == kNone) gain += scorer_.End(state, d);
        change += gain - GainAt(d);
        visit(d, state, gain);
        if (around.next == kNone) break;
        if (edit.Touches(around.next)) {
          done[edit.PlaceOf(around.next)] = 1;
          unchanged = 0;
        } else if (scorer_.Difference(StateAt(d), state) < tolerance) {
          break;
        } else if (++unchanged > horizon) {
          settled = false;
          break;
        }
        gain = scorer_.Extend(state, d, around.next, state);
        d = around.next;
        around = edit[d];
      }
    }
    return change;
  }

  const Scorer& scorer_;
  const std::vector<Index>& slots_;
  std::vector<Node> nodes_;
  std::vector<std::pair<Index, Node>> staged_;
};

}  // namespace hindsight::internal

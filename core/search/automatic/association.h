// The state of the default search: links, with the filter's state and gain at each detection.
#pragma once

#include <vector>

#include "core/filter/objective.h"
#include "core/search/automatic/edit.h"
#include "core/search/automatic/surcharge.h"

namespace hindsight::internal {

// A filter forgets. So an edit is scored by filtering on from each change only until the state is
// again what it was, and a move costs what it touches, not the length of its tracks.
template <Filter F>
class Association {
 public:
  using State = typename F::State;

  explicit Association(const Objective<F>& objective)
      : objective_(objective),
        surcharge_(objective.problem),
        links_(objective.observations.size()),
        slot_(links_.size(), kNone),
        lone_gain_(links_.size()),
        journalled_(links_.size()) {
    const Problem& problem = objective.problem;
    for (Index d = 0; d < std::ssize(links_) && !problem.model.max_births_per_scan; ++d) {
      if (problem.credibilities.first[d] > 0)
        lone_gain_[d] = std::max(0.0, objective.Gain({&d, 1}));
      gain_ += lone_gain_[d];
    }
  }

  const Links& links() const { return links_; }
  double gain() const { return gain_; }
  Index linked() const { return static_cast<Index>(nodes_.size() - free_slots_.size()); }
  Surcharge& surcharge() { return surcharge_; }

  // An unlinked detection is a track of its own if that pays, and a false alarm otherwise.
  double LoneGain(Index detection) const { return lone_gain_[detection]; }

  // The part of gain() that falls to one detection.
  double GainAt(Index detection) const {
    return slot_[detection] == kNone ? lone_gain_[detection] : nodes_[slot_[detection]].gain;
  }

  // Of a linked detection.
  const State& StateAt(Index detection) const { return nodes_[slot_[detection]].state; }

  // What a normalised edit would add, or some value below `needed` if it plainly falls short.
  double Estimate(const Edit& edit, double needed) const {
    constexpr int kGlance = 2;
    constexpr int kLongLook = 16;  // The filter of an object that lies still hardly forgets.
    constexpr double kMostStillToGain = 3;
    bool settled = true;
    const double glimpsed = Refilter(edit, kRoughly, kGlance, settled, kIgnore);
    if (settled || !(glimpsed + kMostStillToGain > needed)) return glimpsed;
    return Refilter(edit, kRoughly, kLongLook, settled, kIgnore);
  }

  // Makes a normalised edit if it adds more than `needed`.
  bool TryCommit(const Edit& edit, double needed) {
    staged_.clear();
    bool settled = true;
    double change = Refilter(edit, kExactly, kUntilSettled, settled,
                             [&](Index d, const State& state, double gain) {
                               staged_.push_back({d, {state, gain}});
                             });
    if (surcharge_.applies()) change += surcharge_.Stage(links_, edit);
    if (!(change > needed && std::isfinite(change))) return false;
    surcharge_.Commit();
    gain_ += change;
    for (const LinkChange& link : edit.changes()) Relink(link);
    for (const auto& [detection, node] : staged_) nodes_[slot_[detection]] = node;
    return true;
  }

  // The detections whose links have been touched since ForgetChanges(), with the links before.
  std::vector<LinkChange> ChangesSoFar() const {
    std::vector<LinkChange> changes = journal_;
    for (LinkChange& change : changes) change.after = links_[change.detection];
    return changes;
  }

  void ForgetChanges() {
    for (const LinkChange& change : journal_) journalled_[change.detection] = false;
    journal_.clear();
  }

  // For when the surcharge's terms have changed.
  void AddToGain(double change) { gain_ += change; }

 private:
  struct Node {
    State state;
    double gain;
  };

  static constexpr double kRoughly = 1e-3;
  static constexpr double kExactly = 1e-10;
  static constexpr int kUntilSettled = std::numeric_limits<int>::max();
  static constexpr auto kIgnore = [](Index, const State&, double) {};

  // Filters on from each change for at most `horizon` unchanged detections. Reports each linked
  // detection's new state and gain, and returns the change in their sum.
  template <class Visit>
  double Refilter(const Edit& edit, double tolerance, int horizon, bool& settled,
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
        change += lone_gain_[d] - GainAt(d);
        continue;
      }
      double gain = around.previous == kNone
                        ? objective_.Begin(d, state)
                        : objective_.Extend(StateAt(around.previous), around.previous, d, state);
      for (int unchanged = 0;;) {
        if (around.next == kNone) gain += objective_.End(state, d);
        change += gain - GainAt(d);
        visit(d, state, gain);
        if (around.next == kNone) break;
        if (edit.Touches(around.next)) {
          done[edit.PlaceOf(around.next)] = 1;
          unchanged = 0;
        } else if (objective_.filter.Difference(StateAt(d), state) < tolerance) {
          break;
        } else if (++unchanged > horizon) {
          settled = false;
          break;
        }
        gain = objective_.Extend(state, d, around.next, state);
        d = around.next;
        around = edit[d];
      }
    }
    return change;
  }

  void Relink(const LinkChange& change) {
    const Index d = change.detection;
    if (!journalled_[d]) journal_.push_back(change);
    journalled_[d] = true;
    links_[d] = change.after;
    if (change.after.alone()) {
      free_slots_.push_back(std::exchange(slot_[d], kNone));
    } else if (slot_[d] == kNone) {
      if (free_slots_.empty()) {
        free_slots_.push_back(static_cast<Index>(nodes_.size()));
        nodes_.emplace_back();
      }
      slot_[d] = free_slots_.back();
      free_slots_.pop_back();
    }
  }

  const Objective<F>& objective_;
  Surcharge surcharge_;
  Links links_;
  std::vector<Index> slot_;  // In `nodes_`, which only linked detections need.
  std::vector<Node> nodes_;
  std::vector<Index> free_slots_;
  std::vector<double> lone_gain_;
  double gain_ = 0;
  std::vector<std::pair<Index, Node>> staged_;
  std::vector<LinkChange> journal_;
  std::vector<bool> journalled_;
};

}  // namespace hindsight::internal

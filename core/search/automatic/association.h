// The state of a search: links, with the filter's state and gain at each detection.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/attributes/attributes.h"
#include "core/base/check.h"
#include "core/base/run_control.h"
#include "core/search/automatic/incremental_score.h"
#include "core/search/tuning.h"

namespace hindsight::internal {

// A move costs what it touches and how long the filter remembers that, up to
// tuning::kFurthestEffect detections on each track. `Motion` is an Objective, or a part of one.
template <class Motion, class Traits = Attributes>
class Association {
 public:
  using State = typename Motion::State;

  // An unlinked detection is a track of its own if its lone gain is above 0, and a false alarm
  // otherwise. `attributes` may be null.
  Association(const Motion& motion, const Traits* attributes, std::vector<double> lone_gains)
      : links_(lone_gains.size()),
        slot_(links_.size(), kNone),
        motion_(motion, slot_),
        lone_gain_(std::move(lone_gains)),
        journalled_(links_.size()) {
    if (attributes != nullptr) attributes_.emplace(*attributes, slot_);
    for (const double gain : lone_gain_) gain_ += gain;
  }

  const Links& links() const { return links_; }
  double gain() const { return gain_; }
  Index linked() const { return slot_count_ - static_cast<Index>(free_slots_.size()); }
  double LoneGain(Index detection) const { return lone_gain_[detection]; }

  // The part of gain() that falls to one detection, attributes aside.
  double GainAt(Index detection) const {
    return slot_[detection] == kNone ? lone_gain_[detection] : motion_.GainAt(detection);
  }

  // What attributes add at a detection.
  double AttributeGainAt(Index detection) const {
    return attributes_ ? attributes_->GainAt(detection) : 0;
  }

  // Of a linked detection.
  const State& StateAt(Index detection) const { return motion_.StateAt(detection); }

  // What a normalised edit would add, or some value below `needed` if it plainly falls short.
  double Estimate(const Edit& edit, double needed) const {
    // About the most that attributes can make up for.
    constexpr double kBeyondHelp = 30;
    bool settled = true;
    const double glimpsed = motion_.Estimate(edit, kRoughly, tuning::kGlance, settled);
    double rest = LoneChange(edit);
    if (attributes_ && glimpsed + rest + kBeyondHelp > needed) {
      bool ignored = true;
      rest += attributes_->Estimate(edit, kAttributesRoughly, tuning::kFurthestEffect, ignored);
    }
    if (settled || !(glimpsed + rest + tuning::kMostStillToGain > needed)) return glimpsed + rest;
    return motion_.Estimate(edit, kRoughly, tuning::kLongLook, settled) + rest;
  }

  // Makes a normalised edit if it adds more than `needed`, counting what `surcharge` returns.
  bool TryCommit(
      const Edit& edit, double needed, absl::FunctionRef<double()> surcharge = [] { return 0.0; }) {
    double change = LoneChange(edit) + motion_.Stage(edit, tolerance_, tuning::kFurthestEffect);
    if (attributes_) change += attributes_->Stage(edit, tolerance_, tuning::kFurthestEffect);
    change += surcharge();
    if (!(change > needed && std::isfinite(change))) return false;
    gain_ += change;
    for (const LinkChange& link : edit.changes()) Relink(link);
    motion_.Commit(slot_count_);
    if (attributes_) attributes_->Commit(slot_count_);
    return true;
  }

  // Links paths of unlinked detections whatever they are worth.
  void Adopt(const Paths& paths, RunControl& run) {
    for (const Path& path : paths) RelinkAll(path, true);
    motion_.MakeRoom(slot_count_);
    if (attributes_) attributes_->MakeRoom(slot_count_);
    std::vector<double> gains(paths.size(), -kInfinity);
    ForEachPart(&run, static_cast<int>(paths.size()), linked(), [&](int p, int) {
      if (paths[p].size() > 1)
        gains[p] = motion_.Fill(paths[p]) + (attributes_ ? attributes_->Fill(paths[p]) : 0);
    });
    for (std::size_t p = 0; p < paths.size(); ++p) {
      if (!std::isfinite(gains[p])) {
        RelinkAll(paths[p], false);
        continue;
      }
      gain_ += gains[p];
      for (const Index d : paths[p]) gain_ -= lone_gain_[d];
    }
  }

  // Commits then follow a change less far, which is enough where no best is being kept.
  void Loosen() { tolerance_ = kRoughly / 10; }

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
  static constexpr double kAttributesRoughly = 1e-2;
  static constexpr double kRoughly = 1e-3;
  static constexpr double kExactly = 1e-10;

  double LoneChange(const Edit& edit) const {
    double change = 0;
    for (const LinkChange& link : edit.changes()) {
      if (link.after.alone()) change += lone_gain_[link.detection];
      if (link.before.alone()) change -= lone_gain_[link.detection];
    }
    return change;
  }

  void Relink(const LinkChange& change) {
    const Index d = change.detection;
    HINDSIGHT_CHECK(links_[d] == change.before);
    HINDSIGHT_CHECK(change.after.previous < d &&
                    (change.after.next == kNone || change.after.next > d));
    if (!journalled_[d]) journal_.push_back(change);
    journalled_[d] = true;
    SetLinks(d, change.after);
  }

  void RelinkAll(const Path& path, bool joined) {
    for (std::size_t i = 0; i < path.size() && path.size() > 1; ++i) {
      const Neighbours around = {i > 0 ? path[i - 1] : kNone,
                                 i + 1 < path.size() ? path[i + 1] : kNone};
      SetLinks(path[i], joined ? around : Neighbours());
    }
  }

  void SetLinks(Index d, const Neighbours& around) {
    links_[d] = around;
    if (around.alone()) {
      free_slots_.push_back(std::exchange(slot_[d], kNone));
    } else if (slot_[d] == kNone) {
      if (free_slots_.empty()) free_slots_.push_back(slot_count_++);
      slot_[d] = free_slots_.back();
      free_slots_.pop_back();
    }
  }

  Links links_;
  std::vector<Index> slot_;  // Only linked detections need a state.
  Index slot_count_ = 0;
  std::vector<Index> free_slots_;
  IncrementalScore<Motion> motion_;
  std::optional<IncrementalScore<Traits>> attributes_;
  std::vector<double> lone_gain_;
  double gain_ = 0;
  double tolerance_ = kExactly;
  std::vector<LinkChange> journal_;
  std::vector<bool> journalled_;
};

}  // namespace hindsight::internal

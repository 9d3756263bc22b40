// A proposed change to an association.
#pragma once

#include <span>
#include <vector>

#include "core/search/automatic/links.h"

namespace hindsight::internal {

// An overlay on links that it only reads, so each thread can have its own. Every operation leaves
// a feasible association.
class Edit {
 public:
  Edit(const std::vector<int>& scan_of, const Links& links)
      : scan_of_(scan_of), links_(links), place_(links.size(), kNone) {}

  [[gnu::always_inline]] const Neighbours& operator[](Index detection) const {
    return place_[detection] == kNone ? links_[detection] : changes_[place_[detection]].after;
  }
  bool Touches(Index detection) const { return place_[detection] != kNone; }
  std::span<const LinkChange> changes() const { return changes_; }
  Index PlaceOf(Index touched) const { return place_[touched]; }

  void Clear();

  // Takes up changes made earlier. Fails, and is left clear, if the links have moved under them.
  bool Load(std::span<const LinkChange> changes);

  // Drops the changes that cancelled out and puts the rest in time order.
  void Normalise();

  // Makes `to` follow `from`, cutting whatever stood in the way. Either may be kNone, which only
  // cuts.
  void Join(Index from, Index to, Direction direction = Direction::kForward);

  // Takes a detection out of its track, and closes the gap.
  void Remove(Index detection);

  // Removes every detection of this one's track.
  void Dissolve(Index detection);

  // On the track through `detection`: the last detection before `scan`, and the first from it on.
  Neighbours Around(Index detection, int scan) const;

  // The tracks through `a` and `b` trade their detections of scans [first, last].
  void Trade(Index a, Index b, int first, int last);

  // Makes one track of the two through `a` and `b`, which may overlap in time. Does nothing if they
  // overlap for long, or share more than a few scans; in those, `b`'s detection is left out.
  void Interleave(Index a, Index b);

 private:
  Neighbours& Change(Index detection);

  const std::vector<int>& scan_of_;
  const Links& links_;
  std::vector<Index> place_;  // In `changes_`.
  std::vector<LinkChange> changes_;
};

}  // namespace hindsight::internal

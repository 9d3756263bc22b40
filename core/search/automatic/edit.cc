#include "core/search/automatic/edit.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"

namespace hindsight::internal {

void Edit::Clear() {
  for (const LinkChange& change : changes_) place_[change.detection] = kNone;
  changes_.clear();
}

bool Edit::Load(std::span<const LinkChange> changes) {
  Clear();
  for (const LinkChange& change : changes) {
    if (links_[change.detection] != change.before) return false;
  }
  for (const LinkChange& change : changes) Change(change.detection) = change.after;
  return true;
}

void Edit::Normalise() {
  for (const LinkChange& change : changes_) place_[change.detection] = kNone;
  std::erase_if(changes_, [](const LinkChange& change) { return change.before == change.after; });
  std::sort(changes_.begin(), changes_.end(),
            [](const LinkChange& a, const LinkChange& b) { return a.detection < b.detection; });
  for (Index place = 0; place < std::ssize(changes_); ++place)
    place_[changes_[place].detection] = place;
}

[[gnu::always_inline]] inline Neighbours& Edit::Change(Index detection) {
  if (place_[detection] == kNone) {
    place_[detection] = static_cast<Index>(changes_.size());
    changes_.push_back({detection, links_[detection], links_[detection]});
  }
  return changes_[place_[detection]].after;
}

void Edit::Join(Index from, Index to, Direction direction) {
  if (direction == Direction::kBackward) std::swap(from, to);
  if (from != kNone) {
    const Index displaced = (*this)[from].next;
    if (displaced == to) return;
    if (displaced != kNone) Change(displaced).previous = kNone;
    Change(from).next = to;
  }
  if (to != kNone) {
    const Index displaced = (*this)[to].previous;
    if (displaced == from) return;
    if (displaced != kNone) Change(displaced).next = kNone;
    Change(to).previous = from;
  }
}

void Edit::Remove(Index detection) {
  const Neighbours around = (*this)[detection];
  Join(around.previous, around.next);
}

void Edit::Dissolve(Index detection) {
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    for (Index d = detection; d != kNone;) {
      const Index following = (*this)[d].Toward(direction);
      Join(d, kNone, direction);
      d = following;
    }
  }
}

Neighbours Edit::Around(Index detection, int scan) const {
  Neighbours around = scan_of_[detection] < scan
                          ? Neighbours{detection, (*this)[detection].next}
                          : Neighbours{(*this)[detection].previous, detection};
  while (around.next != kNone && scan_of_[around.next] < scan) {
    around = {around.next, (*this)[around.next].next};
  }
  while (around.previous != kNone && scan_of_[around.previous] >= scan) {
    around = {(*this)[around.previous].previous, around.previous};
  }
  return around;
}

void Edit::Trade(Index a, Index b, int first, int last) {
  // A track is what comes before the scans, the part inside them, and what comes after.
  struct Cut {
    Index before, begin, end, after;
  };
  const auto cut = [&](Index detection) -> Cut {
    const Neighbours start = Around(detection, first);
    const Neighbours finish = Around(detection, last + 1);
    if (start == finish) return {start.previous, kNone, kNone, start.next};
    return {start.previous, start.next, finish.previous, finish.next};
  };
  const auto fill = [&](const Cut& outer, const Cut& inner) {
    if (inner.begin == kNone) return Join(outer.before, outer.after);
    Join(outer.before, inner.begin);
    Join(inner.end, outer.after);
  };
  const Cut of_a = cut(a);
  const Cut of_b = cut(b);
  fill(of_a, of_b);
  fill(of_b, of_a);
}

void Edit::Interleave(Index a, Index b) {
  constexpr std::size_t kLongestOverlap = 128;
  constexpr std::size_t kMostShared = 3;
  // Both tracks, outwards from `a` in each direction until only one goes on.
  absl::InlinedVector<Index, 2 * kLongestOverlap> merged = {a};
  absl::InlinedVector<Index, kMostShared + 2> left_out;
  Neighbours others = Around(b, scan_of_[a]);
  if (others.next != kNone && scan_of_[others.next] == scan_of_[a]) {
    left_out.push_back(std::exchange(others.next, (*this)[others.next].next));
  }
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    Index own = (*this)[a].Toward(direction);
    Index other = others.Toward(direction);
    while (own != kNone && other != kNone) {
      if (merged.size() > kLongestOverlap || left_out.size() > kMostShared) return;
      const bool shared = scan_of_[own] == scan_of_[other];
      Index& taken = shared || (other < own) == (direction == Direction::kForward) ? other : own;
      const Index detection = std::exchange(taken, (*this)[taken].Toward(direction));
      if (shared) {
        left_out.push_back(detection);
      } else {
        merged.push_back(detection);
      }
    }
    if (own != other) merged.push_back(own == kNone ? other : own);
  }
  for (const Index detection : left_out) Remove(detection);
  std::sort(merged.begin(), merged.end());
  for (std::size_t i = 1; i < merged.size(); ++i) Join(merged[i - 1], merged[i]);
}

}  // namespace hindsight::internal

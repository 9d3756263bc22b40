#include "core/search/exact/mcmcda/mcmcda_proposal.h"

namespace hindsight::internal::exact {
namespace {

std::size_t SharedHead(PathView a, PathView b) {
  return std::ranges::mismatch(a, b).in1 - a.begin();
}

double ChanceOfCut(PathView path) { return 1.0 / static_cast<double>(path.size() - 1); }

void Join(PathView head, PathView tail, Path& joined) {
  joined.assign(head.begin(), head.end());
  joined.insert(joined.end(), tail.begin(), tail.end());
}

}  // namespace

double McmcDaProposal::Draw(const TrackSet& tracks, Random& random, Move& move) {
  const int count = DrawPaths(tracks, random, move.removed);
  if (count == kNone) return -kInfinity;
  if (count == 2 && paths_[1].front() < paths_[0].front()) paths_[0].swap(paths_[1]);
  move.added.assign(paths_.begin(), paths_.begin() + count);
  SortByFirstDetection(tracks, move.removed);
  return Replay(tracks, move);
}

int McmcDaProposal::DrawPaths(const TrackSet& tracks, Random& random, Few<TrackId>& removed) {
  const auto kind = static_cast<Kind>(random.Below(kKinds));
  if (kind == kBirth) {
    paths_[0].assign(1, random.Below(detections_));
    if (tracks.OwnerOf(paths_[0][0]) != kNone) return kNone;
    walk_.Grow(paths_[0], 1, tracks, removed, random);
    return 1;
  }
  if (tracks.size() == 0) return kNone;
  removed.push_back(tracks.Pick(random));
  const Path& old = tracks[removed[0]].path;
  if (kind == kDeath) return 0;
  if (kind == kMerge) return DrawJoin(old.size(), tracks, random, removed);
  if (kind != kExtend) return DrawCut(kind, tracks, random, removed);
  paths_[0] = old;
  walk_.Grow(paths_[0], old.size() + 1, tracks, removed, random);
  return paths_[0].size() > old.size() ? 1 : kNone;
}

int McmcDaProposal::DrawCut(Kind kind, const TrackSet& tracks, Random& random,
                            Few<TrackId>& removed) {
  const Path& old = tracks[removed[0]].path;
  if (old.size() < 2) return kNone;
  const int kept = 1 + random.Below(old.size() - 1);
  if (kind == kSwitch) return DrawJoin(kept, tracks, random, removed);
  paths_[0].assign(old.begin(), old.begin() + kept);
  if (kind == kReduce) return 1;
  if (kind == kSplit) {
    paths_[1].assign(old.begin() + kept, old.end());
    return 2;
  }
  walk_.Grow(paths_[0], kept + 1, tracks, removed, random);
  return std::ssize(paths_[0]) > kept && paths_[0][kept] != old[kept] ? 1 : kNone;
}

// A merge keeps the whole path and takes the whole of another. A switch takes and gives a tail.
int McmcDaProposal::DrawJoin(std::size_t kept, const TrackSet& tracks, Random& random,
                             Few<TrackId>& removed) {
  const PathView own = tracks[removed[0]].path;
  const std::span<const Neighbour> after = consistency_.After(own[kept - 1]);
  if (after.empty()) return kNone;
  const Index next = after[random.Below(after.size())].detection;
  if (tracks.IsFree(next, removed)) return kNone;
  removed.push_back(tracks.OwnerOf(next));
  const PathView other = tracks[removed[1]].path;
  const std::size_t cut = std::ranges::lower_bound(other, next) - other.begin();
  const bool merges = kept == own.size();
  if (merges != (cut == 0)) return kNone;
  Join(own.first(kept), other.subspan(cut), paths_[0]);
  Join(other.first(cut), own.subspan(kept), paths_[1]);
  return merges ? 1 : 2;
}

double McmcDaProposal::Replay(const TrackSet& tracks, const Move& move) {
  if (move.removed.empty()) {
    return walk_.LogChance(move.added[0], 1, 1, tracks, {}) - std::log(1.0 * kKinds * detections_);
  }
  const double log_track = -std::log(1.0 * kKinds * tracks.size());
  const Path& first = tracks[move.removed[0]].path;
  if (move.added.empty()) return log_track;
  if (move.removed.size() == 1) {
    return log_track + (move.added.size() == 1 ? LogChanceOfNewTail(tracks, move)
                                               : std::log(ChanceOfCut(first)));
  }
  return log_track + std::log(move.added.size() == 1
                                  ? ChanceOfJoin(first.back(), move.added[0][first.size()])
                                  : ChanceOfSwitch(tracks, move));
}

// An extension makes no cut, a reduction grows nothing, and an update does both.
double McmcDaProposal::LogChanceOfNewTail(const TrackSet& tracks, const Move& move) const {
  const PathView before = tracks[move.removed[0]].path;
  const PathView after = move.added[0];
  const std::size_t kept = SharedHead(before, after);
  return (kept < before.size() ? std::log(ChanceOfCut(before)) : 0) +
         (kept < after.size() ? walk_.LogChance(after, kept, kept + 1, tracks, move.removed) : 0);
}

// Either track may have been drawn first. Both new links must join neighbours.
double McmcDaProposal::ChanceOfSwitch(const TrackSet& tracks, const Move& move) const {
  double sum = 0;
  for (int i = 0; i < 2; ++i) {
    const PathView before = tracks[move.removed[i]].path;
    const std::size_t kept = SharedHead(before, move.added[i]);
    const double join = ChanceOfJoin(before[kept - 1], move.added[i][kept]);
    if (join == 0) return 0;
    sum += ChanceOfCut(before) * join;
  }
  return sum;
}

double McmcDaProposal::ChanceOfJoin(Index last, Index next) const {
  if (consistency_.Of(last, next) == 0) return 0;
  return 1.0 / static_cast<double>(consistency_.After(last).size());
}

}  // namespace hindsight::internal::exact

#include "core/posterior/parts.h"

#include "core/base/disjoint_sets.h"

namespace hindsight::internal {
namespace {

// Changes further apart than this along a track hardly bear on each other.
constexpr int kInterplay = 2;

template <class Visit>
void ForEachNamed(const ReversibleMove& move, const Rivals& rivals, const Visit& visit) {
  if (move.kind == ReversibleMove::kToggle) {
    for (const LinkChange& change : rivals.edits[move.a]) visit(change.detection);
  } else {
    visit(move.a);
    visit(move.b);
  }
}

std::vector<ReversibleMove> ListMoves(const Links& links, const Rivals& rivals) {
  std::vector<ReversibleMove> moves;
  for (const auto& [a, b] : rivals.doubtful_links) AddMovesFor(links, a, b, moves);
  for (int i = 0; i < std::ssize(rivals.edits); ++i)
    moves.push_back({ReversibleMove::kToggle, i, kNone});
  std::sort(moves.begin(), moves.end());
  moves.erase(std::unique(moves.begin(), moves.end()), moves.end());
  return moves;
}

// Adds the context, and turns every index into a place in the part. `place` is scratch.
void Localise(const Links& links, const Rivals& rivals, int context, std::vector<Index>& place,
              AmbiguousPart& part) {
  const auto add = [&](Index d) {
    if (std::exchange(place[d], 0) == kNone) part.detections.push_back(d);
  };
  for (const Index movable : part.movable) {
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      Index d = movable;
      for (int step = 0; d != kNone && step <= context; d = links[d].Toward(direction), ++step)
        add(d);
    }
  }
  std::sort(part.detections.begin(), part.detections.end());
  for (Index i = 0; i < std::ssize(part.detections); ++i) place[part.detections[i]] = i;
  const auto local = [&](Index d) { return d == kNone ? kNone : place[d]; };
  for (const Index first : part.detections) {
    if (local(links[first].previous) != kNone || local(links[first].next) == kNone) continue;
    Path& path = part.paths.emplace_back();
    for (Index d = first; local(d) != kNone; d = links[d].next) path.push_back(local(d));
  }
  for (Index& d : part.movable) d = local(d);
  for (ReversibleMove& move : part.moves) {
    if (move.kind != ReversibleMove::kToggle) {
      move = {move.kind, local(move.a), local(move.b)};
      continue;
    }
    for (LinkChange& change : part.rivals.emplace_back(rivals.edits[move.a])) {
      change = {local(change.detection),
                {local(change.before.previous), local(change.before.next)},
                {local(change.after.previous), local(change.after.next)}};
    }
    move.a = static_cast<Index>(part.rivals.size()) - 1;
  }
  for (const Index d : part.detections) place[d] = kNone;
}

}  // namespace

std::vector<AmbiguousPart> FindAmbiguousParts(const Links& links, const Rivals& rivals,
                                              int context) {
  const std::vector<ReversibleMove> moves = ListMoves(links, rivals);
  const Index count = static_cast<Index>(links.size());
  DisjointSets sets(count);
  std::vector<bool> movable(count);
  std::vector<Index> leader_of_move;
  for (const ReversibleMove& move : moves) {
    Index first = kNone;
    ForEachNamed(move, rivals, [&](Index named) {
      if (first == kNone) first = named;
      for (const Index d : {named, links[named].previous}) {
        if (d == kNone) continue;
        movable[d] = true;
        sets.Join(first, d);
      }
    });
    leader_of_move.push_back(first);
  }
  for (Index d = 0; d < count; ++d) {
    Index later = links[d].next;
    for (int step = 0; movable[d] && later != kNone && step < kInterplay;
         later = links[later].next, ++step) {
      if (movable[later]) sets.Join(d, later);
    }
  }
  std::vector<AmbiguousPart> parts;
  std::vector<int> part_of(count, kNone);
  for (Index d = 0; d < count; ++d) {
    if (!movable[d]) continue;
    int& part = part_of[sets.LeaderOf(d)];
    if (part == kNone) {
      part = static_cast<int>(parts.size());
      parts.emplace_back();
    }
    parts[part].movable.push_back(d);
  }
  for (std::size_t i = 0; i < moves.size(); ++i)
    parts[part_of[sets.LeaderOf(leader_of_move[i])]].moves.push_back(moves[i]);
  std::vector<Index> place(count, kNone);
  for (AmbiguousPart& part : parts) Localise(links, rivals, context, place, part);
  return parts;
}

}  // namespace hindsight::internal

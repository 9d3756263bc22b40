#include "core/posterior/reversible_moves.h"

#include <algorithm>

namespace hindsight::internal {
namespace {

void Toggle(const std::vector<LinkChange>& rival, Edit& edit) {
  for (const auto& [from, to] : {std::pair(&LinkChange::before, &LinkChange::after),
                                 std::pair(&LinkChange::after, &LinkChange::before)}) {
    const auto holds = [&, from = from](const LinkChange& change) {
      return edit[change.detection] == change.*from;
    };
    if (!std::ranges::all_of(rival, holds)) continue;
    for (const LinkChange& change : rival) edit.Join(change.detection, (change.*to).next);
    return;
  }
}

}  // namespace

void AddMovesFor(const Links& links, Index a, Index b, std::vector<ReversibleMove>& moves) {
  using enum ReversibleMove::Kind;
  const auto add_pair = [&](ReversibleMove::Kind kind, Index x, Index y) {
    if (x != kNone && y != kNone) moves.push_back({kind, std::min(x, y), std::max(x, y)});
  };
  const Index displaced = links[a].next;
  const Index robbed = links[b].previous;
  moves.push_back({kLink, a, b});
  if (displaced == b || links[b].alone()) moves.push_back({kInsert, a, b});
  if (displaced == b) return;
  add_pair(kSwapFutures, a, robbed);
  if (robbed == kNone) add_pair(kSwapPasts, b, displaced);
  add_pair(kSwapPlaces, b, displaced);
}

void ApplyMove(const ReversibleMove& move, const std::vector<int>& scan_of,
               std::span<const std::vector<LinkChange>> rivals, Edit& edit) {
  using enum ReversibleMove::Kind;
  const auto [kind, a, b] = move;
  if (kind == kToggle) return Toggle(rivals[a], edit);
  const auto in_order = [&](Index early, Index late) {
    return early == kNone || late == kNone || scan_of[early] < scan_of[late];
  };
  const Neighbours of_a = edit[a];
  const Neighbours of_b = edit[b];
  const bool futures_fit = in_order(a, of_b.next) && in_order(b, of_a.next);
  const bool pasts_fit = in_order(of_b.previous, a) && in_order(of_a.previous, b);
  if (kind == kSwapPlaces ? futures_fit && pasts_fit : kind == kSwapFutures && futures_fit) {
    edit.Join(a, of_b.next);
    edit.Join(b, of_a.next);
  }
  if (kind == kSwapPlaces ? futures_fit && pasts_fit : kind == kSwapPasts && pasts_fit) {
    edit.Join(of_b.previous, a);
    edit.Join(of_a.previous, b);
  }
  if (kind == kLink && of_a.next == b) edit.Join(a, kNone);
  if (kind == kLink && of_a.next == kNone && of_b.previous == kNone) edit.Join(a, b);
  if (kind == kInsert && of_a.next == b) edit.Remove(b);
  if (kind == kInsert && of_b.alone() && in_order(b, of_a.next)) {
    edit.Join(a, b);
    edit.Join(b, of_a.next);
  }
}

}  // namespace hindsight::internal

// Moves that undo themselves. Each is as likely to be proposed as its reverse, so their Hastings
// ratio is exactly 1.
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "core/search/automatic/edit.h"

namespace hindsight::internal {

struct ReversibleMove {
  enum Kind {
    kSwapFutures,  // `a` and `b` trade what follows them.
    kSwapPasts,    // They trade what precedes them.
    kSwapPlaces,   // Each takes the other's place, on a track or off all.
    kLink,         // Cuts the link from `a` to `b`, or makes it if both ends are free.
    kInsert,       // Takes out `b` where it follows `a`, or puts it in there if it is on no track.
    kToggle        // Makes or undoes rival number `a` as a whole.
  };

  auto operator<=>(const ReversibleMove&) const = default;  // NOLINT(modernize-use-nullptr)

  Kind kind;
  Index a, b;
};

// Adds the moves by which an association with these links could come to have, or lose, a link from
// `a` to `b`.
void AddMovesFor(const Links& links, Index a, Index b, std::vector<ReversibleMove>& moves);

// Does nothing where the move does not apply, or would break the order of time.
void ApplyMove(const ReversibleMove& move, const std::vector<int>& scan_of,
               std::span<const std::vector<LinkChange>> rivals, Edit& edit);

}  // namespace hindsight::internal

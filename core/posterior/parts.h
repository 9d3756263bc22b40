// Splits what is in doubt into parts that can be sampled apart.
#pragma once

#include <vector>

#include "core/posterior/reversible_moves.h"
#include "core/posterior/rivals.h"

namespace hindsight::internal {

// But for `detections`, every index here is a place in that list.
struct AmbiguousPart {
  // In time order: those whose links may change, and enough of their tracks to filter along.
  std::vector<Index> detections;

  std::vector<Index> movable;
  Paths paths;
  std::vector<ReversibleMove> moves;
  std::vector<std::vector<LinkChange>> rivals;
};

// `context` is the number of detections along a track that bear on a link's gain.
std::vector<AmbiguousPart> FindAmbiguousParts(const Links& links, const Rivals& rivals,
                                              int context);

}  // namespace hindsight::internal

// Chooses a move.
#pragma once

#include "core/search/automatic/local_moves.h"
#include "core/search/automatic/regrowth.h"

namespace hindsight::internal {

// Leaves in the bench a normalised edit near `focus`, which may be empty.
template <Filter F>
int Propose(Workbench<F>& bench, Index focus) {
  bench.edit.Clear();
  const Neighbours around = bench.edit[focus];
  const Direction direction = bench.random.Chance(0.5) ? Direction::kForward : Direction::kBackward;
  const double kind = bench.random.Uniform();
  int move;
  if (around.alone()) {
    move = 0;
    ProposeBirth(bench, focus, direction);
  } else if (kind < TUNE("P_GROW", 0.25) || (around.Toward(direction) == kNone && kind < 0.6)) {
    move = 1;
    ProposeRegrowth(bench, focus, direction);
  } else if (kind < 1 - TUNE("P_CUT", 0.15)) {
    move = 2;
    ProposeSwap(bench, focus, direction);
  } else {
    move = 3;
    ProposeCut(bench, focus, direction);
  }
  bench.DropScraps();
  bench.edit.Normalise();
  return move;
}

}  // namespace hindsight::internal

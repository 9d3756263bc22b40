// Chooses a move.
#pragma once

#include "core/search/automatic/local_moves.h"
#include "core/search/automatic/regrowth.h"

namespace hindsight::internal {

// Adds a move near `focus` to the bench's edit, and normalises that. The move may do nothing.
template <Filter F>
void Propose(Workbench<F>& bench, Index focus) {
  const Neighbours around = bench.edit[focus];
  const MoveMix& mix = bench.mix;
  const Direction direction = bench.random.Chance(0.5) ? Direction::kForward : Direction::kBackward;
  const Direction growth =
      bench.random.Chance(mix.backward) ? Direction::kBackward : Direction::kForward;
  if (around.alone()) {
    if (bench.random.Chance(mix.birth)) {
      ProposeBirth(bench, focus, direction);
    } else {
      ProposeInsertion(bench, focus, direction);
    }
  } else if (bench.random.Chance(around.Toward(growth) == kNone ? mix.regrowth_at_an_end
                                                                : mix.regrowth)) {
    ProposeRegrowth(bench, focus, growth);
  } else if (bench.random.Chance(mix.cut)) {
    ProposeCut(bench, focus, direction);
  } else {
    ProposeSwap(bench, focus, direction);
  }
  bench.DropScraps();
  bench.edit.Normalise();
}

}  // namespace hindsight::internal

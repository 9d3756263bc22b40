// How hard the default search works, and with which moves.
#pragma once

namespace hindsight::internal {

// The chance of each kind of move, where it applies. The benchmarks ablate these.
struct MoveMix {
  // At a linked detection; the rest are swaps.
  double regrowth = 0.25;
  double regrowth_at_an_end = 0.6;
  double cut = 0.1;

  // Of swaps; the rest trade a single detection.
  double tail_swap = 0.4;
  double segment_swap = 0.3;

  // Of regrowth.
  double backward = 0.5;
  double another_track = 0.5;
  double theft = 0.45;

  // At an unlinked detection; the rest are insertions.
  double birth = 0.75;
};

struct SearchPlan {
  // Enough to estimate a model.
  static SearchPlan Rough() {
    return {.most_sweeps = 2, .most_cycles = 1, .reheatings = 0, .thorough = false, .melts = false};
  }

  int most_sweeps = 8;
  int most_cycles = 40;
  int reheatings = 6;    // Further cycles, while a track changes its identity.
  bool thorough = true;  // Tells the observer of its progress, and counts particles.
  bool melts = true;     // A tiny window.
  double hottest = 1.6;
  MoveMix moves;
};

}  // namespace hindsight::internal

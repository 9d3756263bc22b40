// Cheap moves that change a few links.
#pragma once

#include "core/search/automatic/workbench.h"

namespace hindsight::internal {

// A detection off the focus's own track that could come next on it, or kNone.
template <Filter F>
Index DrawRival(Workbench<F>& bench, Index focus, const typename F::State& state,
                Direction direction) {
  absl::InlinedVector<Index, 12> own;
  for (Index d = bench.edit[focus].Toward(direction); d != kNone && own.size() < 12;
       d = bench.edit[d].Toward(direction)) {
    own.push_back(d);
  }
  // Within a track, a rival more than a few detections on is better found from there.
  double least = bench.LeastStepGain(focus);
  if (!own.empty() && !bench.edit.Touches(focus)) {
    // A swap that loses much here must gain it at the other track, and is found from there.
    const double present =
        bench.association.GainAt(direction == Direction::kForward ? own[0] : focus);
    least = std::max(least, present - tuning::kBeam);
  }
  const int horizon =
      own.size() > 1 ? std::abs(bench.ScanOf(own[1]) - bench.ScanOf(focus)) : Lookout().scans_ahead;
  Candidates found(tuning::kRivals, least);
  bench.finder.Find(
      state, focus,
      {direction, horizon,
       !bench.edit[focus].alone() || bench.random.Chance(tuning::kChanceOfLookingFar)},
      [&](Index d) { return std::find(own.begin(), own.end(), d) == own.end() ? 0 : kInfinity; },
      found);
  Index drawn = kNone;
  WeightedDraw draw;
  for (const Candidate& candidate : found.all()) {
    if (draw.Offer(candidate.gain / tuning::kRivalTemperature, bench.random))
      drawn = candidate.detection;
  }
  // Where scans crowd together, the track may run on beyond those of its detections listed here.
  return drawn != kNone && bench.edit.Around(focus, bench.ScanOf(drawn)).next == drawn ? kNone
                                                                                       : drawn;
}

template <Filter F>
Index DrawRival(Workbench<F>& bench, Index focus, Direction direction) {
  typename F::State state;
  bench.StateAt(focus, direction, state);
  return DrawRival(bench, focus, state, direction);
}

// Makes `rival` follow `focus`, and the two loose ends follow each other if they can. That is a
// swap of tails, or a merge if there are no loose ends.
template <Filter F>
void SwapTails(Workbench<F>& bench, Index focus, Index rival, Direction direction) {
  Edit& edit = bench.edit;
  Index tail = edit[focus].Toward(direction);
  Index head = edit[rival].Toward(Opposite(direction));
  edit.Join(focus, rival, direction);
  const int sign = direction == Direction::kForward ? 1 : -1;
  // Where the loose ends overlap in time, one gives way, or both stay apart.
  for (int dropped = 0; head != kNone && tail != kNone; ++dropped) {
    if (sign * (bench.ScanOf(tail) - bench.ScanOf(head)) > 0) {
      if (bench.random.Chance(0.85)) edit.Join(head, tail, direction);
      return;
    }
    if (dropped == 3) return;
    const bool drop_tail = bench.random.Chance(0.5);
    Index& end = drop_tail ? tail : head;
    const Index dropped_end = end;
    end = edit[end].Toward(drop_tail ? direction : Opposite(direction));
    edit.Remove(dropped_end);
  }
}

// The focus's track takes in a rival: alone, with a stretch of its track, or with all the rest.
template <Filter F>
void ProposeSwap(Workbench<F>& bench, Index focus, Direction direction) {
  const Index rival = DrawRival(bench, focus, direction);
  Edit& edit = bench.edit;
  if (rival == kNone) return;
  const double kind = bench.random.Uniform();
  const bool lone = edit[rival].alone();
  // Unless one sensor scans everything, two tracks can share an object out between them.
  const Problem& problem = bench.objective.problem;
  if (!lone && (problem.sensors.size() > 1 || problem.detection.asynchronous()) &&
      bench.random.Chance(0.2)) {
    return edit.Interleave(focus, rival);
  }
  if (!lone && kind < bench.mix.tail_swap) return SwapTails(bench, focus, rival, direction);

  const int sign = direction == Direction::kForward ? 1 : -1;
  const int near = bench.random.Chance(0.5) ? bench.ScanOf(rival) : bench.ScanOf(focus) + sign;
  Index far = rival;
  if (kind > 1 - bench.mix.segment_swap) {
    for (int more = 1 + bench.random.Below(8); more > 0 && edit[far].Toward(direction) != kNone;
         --more) {
      far = edit[far].Toward(direction);
    }
  }
  // Sometimes the other track should get nothing in return.
  if (far == rival && bench.random.Chance(0.3)) edit.Remove(rival);
  edit.Trade(focus, rival, std::min(near, bench.ScanOf(far)), std::max(near, bench.ScanOf(far)));
}

// Puts an unlinked focus on a track that passes near it, or at the head of its tail.
template <Filter F>
void ProposeInsertion(Workbench<F>& bench, Index focus, Direction direction) {
  const Index rival = DrawRival(bench, focus, direction);
  if (rival == kNone) return;
  if (bench.random.Chance(0.3)) return SwapTails(bench, focus, rival, direction);
  bench.edit.Trade(focus, rival, bench.ScanOf(focus), bench.ScanOf(focus));
}

// Removes the focus, or splits its track there.
template <Filter F>
void ProposeCut(Workbench<F>& bench, Index focus, Direction direction) {
  if (bench.random.Chance(0.6)) {
    bench.edit.Remove(focus);
  } else {
    bench.edit.Join(focus, kNone, direction);
  }
}

}  // namespace hindsight::internal

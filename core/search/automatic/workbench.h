// What the moves of one thread work with.
#pragma once

#include "absl/container/inlined_vector.h"
#include "core/base/random.h"
#include "core/search/automatic/association.h"
#include "core/search/automatic/plan.h"
#include "core/search/candidate_finder.h"

namespace hindsight::internal {

template <Filter F>
struct alignas(64) Workbench {
  using State = typename F::State;

  Workbench(const CandidateFinder<F>& shared_finder,
            const Association<Objective<F>>& shared_association, const MoveMix& move_mix,
            const double& shared_pace)
      : finder(shared_finder),
        objective(finder.objective()),
        association(shared_association),
        edit(objective.observations.scan_of, association.links()),
        mix(move_mix),
        pace(shared_pace) {}

  int ScanOf(Index detection) const { return objective.observations.scan_of[detection]; }

  // The state of a filter that reaches `detection` along its edited track, going in `direction`.
  void StateAt(Index detection, Direction direction, State& state) const {
    if (direction == Direction::kForward && edit.changes().empty() && !edit[detection].alone()) {
      state = association.StateAt(detection);
      return;
    }
    Index d = detection;
    for (int i = 0; i < tuning::kRunUp && edit[d].Toward(Opposite(direction)) != kNone; ++i) {
      d = edit[d].Toward(Opposite(direction));
    }
    objective.Begin(d, state);
    for (; d != detection; d = edit[d].Toward(direction))
      objective.Follow(d, edit[d].Toward(direction), state);
  }

  // Below this, ending a track here and starting another does better than a step.
  double LeastStepGain(Index detection) const {
    return objective.problem.credibilities.first[detection] +
           objective.problem.detection.log_death() - 1;
  }

  // Dissolves the short tracks that the edit left behind and that do not pay.
  void DropScraps() {
    constexpr std::size_t kShort = 6;
    const std::size_t count = edit.changes().size();
    Index judged = kNone;
    for (std::size_t i = 0; i < count; ++i) {
      const LinkChange& change = edit.changes()[i];
      if (change.after.alone() || change.after == change.before) continue;
      Index first = change.detection;
      for (std::size_t back = 0; back < kShort && edit[first].previous != kNone; ++back)
        first = edit[first].previous;
      if (edit[first].previous != kNone || first == judged) continue;
      judged = first;
      absl::InlinedVector<Index, kShort + 1> path;
      double apart = 0;
      for (Index d = first; d != kNone && path.size() <= kShort; d = edit[d].next) {
        path.push_back(d);
        apart += association.LoneGain(d);
      }
      if (path.size() <= kShort && objective.Gain(path) < apart) edit.Dissolve(first);
    }
  }

  const CandidateFinder<F>& finder;
  const Objective<F>& objective;
  const Association<Objective<F>>& association;
  Edit edit;
  const MoveMix& mix;
  Random random{0};

  // What a track typically gains in a scan, which is what skipping one forgoes.
  const double& pace;

  // Detections that growth must not take, in order.
  std::span<const Index> banned;
};

}  // namespace hindsight::internal

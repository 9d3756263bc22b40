// Finds good paths among unlinked detections, in one pass through time.
#pragma once

#include <deque>
#include <vector>

#include "core/base/run_control.h"
#include "core/search/automatic/association.h"
#include "core/search/automatic/path_lattice.h"
#include "core/search/candidate_finder.h"

namespace hindsight::internal {

// Each detection keeps the best few partial paths that end at it, and offers them on to the
// detections that could come next. Filter states are kept only while an offer may need them.
template <Filter F>
class ForwardSweep {
 public:
  using State = typename F::State;

  ForwardSweep(const CandidateFinder<F>& finder, const Association<Objective<F>>& association,
               RunControl& run)
      : finder_(finder), objective_(finder.objective()), association_(association), run_(run) {}

  // Over `open`, which is sorted and unlinked. If interrupted, the lattice covers the scans so far.
  void Run(const std::vector<Index>& open, PathLattice& lattice) {
    const Observations& observations = objective_.observations;
    lattice.Reset(open, observations.size());
    states_.assign(observations.scan_count(), {});
    std::deque<std::pair<int, int>> kept;  // A scan, and the last that it made an offer to.
    std::vector<Reach> reach(run_.max_threads());
    for (int begin = 0, end = 0; begin < std::ssize(open) && !run_.Interrupted(); begin = end) {
      const int scan = observations.scan_of[open[begin]];
      int count = 0;
      for (; end < std::ssize(open) && observations.scan_of[open[end]] == scan; ++end) {
        count += lattice.Close(end, Start(open[end]), count);
      }
      states_[scan].resize(count);
      run_.ForEach(end - begin, 16, [&](int i, int member) {
        if (i % 64 != 63 || !run_.Interrupted()) Visit(lattice, begin + i, reach[member].scan);
      });
      kept.emplace_back(scan, std::ranges::max(reach, {}, &Reach::scan).scan);
      for (; !kept.empty() && kept.front().second <= scan; kept.pop_front()) {
        states_[kept.front().first] = std::vector<State>();
      }
      // Choosing and committing the paths takes about as long again as writing them out.
      run_.ReserveTime(association_.linked() + 2 * lattice.profitable_ends());
    }
  }

 private:
  struct alignas(64) Reach {
    int scan = 0;
  };

  // Gains are counted over what the detections would be worth alone.
  double Start(Index detection) const {
    return objective_.problem.credibilities.first[detection] - association_.LoneGain(detection);
  }

  void Visit(PathLattice& lattice, int node, int& reach) {
    const Observations& observations = objective_.observations;
    const Index detection = lattice.DetectionOf(node);
    const double log_death = objective_.problem.detection.log_death();
    const auto price = [&](Index d) {
      return lattice.Holds(d) ? association_.LoneGain(d) : kInfinity;
    };
    for (int rank = 0; rank < lattice.CountAt(node); ++rank) {
      const int id = PathLattice::IdOf(node, rank);
      const PathLattice::Partial& partial = lattice[id];
      State& state = StateOf(lattice, id);
      if (partial.parent == kNone) {
        objective_.Begin(detection, state);
      } else {
        objective_.Extend(StateOf(lattice, partial.parent),
                          lattice.DetectionOfPartial(partial.parent), detection, state);
      }
      lattice.Finish(id, objective_.End(state, detection));

      // A step is not worth taking if ending here and starting afresh there is better.
      const bool fresh = partial.parent == kNone;
      const double leeway = fresh ? tuning::kSweepFirstStepLeeway : tuning::kSweepLeeway;
      Candidates found(tuning::kSweepOffers,
                       std::min(Start(detection) - partial.reserve, 0.0) - leeway);
      finder_.Find(state, detection,
                   {.bridges_occlusions = false,
                    .miss_weight = fresh ? tuning::kSweepFirstStepMissWeight : 1,
                    .least_price = association_.LoneGain(detection)},
                   price, found);
      for (const Candidate& next : found.all()) {
        const double gain =
            fresh ? objective_.StepGain(state, detection, next.detection) - price(next.detection)
                  : next.gain;
        lattice.Offer(next.detection, id, gain, -log_death);
        reach = std::max(reach, observations.scan_of[next.detection]);
      }
    }
  }

  State& StateOf(const PathLattice& lattice, int id) {
    return states_[objective_.observations.scan_of[lattice.DetectionOfPartial(id)]]
                  [lattice.StatePlaceOf(id)];
  }

  const CandidateFinder<F>& finder_;
  const Objective<F>& objective_;
  const Association<Objective<F>>& association_;
  RunControl& run_;
  std::vector<std::vector<State>> states_;  // By scan.
};

}  // namespace hindsight::internal

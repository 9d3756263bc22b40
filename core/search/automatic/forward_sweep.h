// Finds good paths among unlinked detections, in one pass through time.
#pragma once

#include <deque>
#include <vector>

#include "absl/container/inlined_vector.h"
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
    listed_begin_ = listed_end_ = 0;
    std::deque<std::pair<int, int>> kept;  // A scan, and the last that it made an offer to.
    std::vector<Reach> reach(run_.max_threads());
    for (int begin = 0, end = 0; begin < std::ssize(open) && !run_.Interrupted(); begin = end) {
      const int scan = observations.scan_of[open[begin]];
      int count = 0;
      for (; end < std::ssize(open) && observations.scan_of[open[end]] == scan; ++end) {
        count += lattice.Close(end, Start(open[end]), count);
      }
      states_[scan].resize(count);
      if (end > listed_end_ && end - begin < 2 * kGrain && run_.max_threads() > 1)
        ListFirstSteps(lattice, begin, std::min<int>(begin + kListedAtOnce, std::ssize(open)));
      run_.ForEach(end - begin, kGrain, [&](int i, int member) {
        if (!run_.InterruptedAt(i)) Visit(lattice, begin + i, reach[member].scan);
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
  static constexpr int kGrain = 16;
  static constexpr int kListedAtOnce = 512;

  using Steps = absl::InlinedVector<Candidate, tuning::kSweepOffers>;

  struct alignas(64) Reach {
    int scan = 0;
  };

  // Gains are counted over what the detections would be worth alone.
  double Start(Index detection) const {
    return objective_.problem.credibilities.first[detection] - association_.LoneGain(detection);
  }

  auto PriceIn(const PathLattice& lattice) const {
    return [&](Index d) { return lattice.Holds(d) ? association_.LoneGain(d) : kInfinity; };
  }

  Candidates FindSteps(const PathLattice& lattice, Index from, const State& state, double least,
                       double miss_weight) const {
    Candidates found(tuning::kSweepOffers, least);
    finder_.Find(state, from,
                 {.bridges_occlusions = false,
                  .miss_weight = miss_weight,
                  .least_price = association_.LoneGain(from)},
                 PriceIn(lattice), found);
    return found;
  }

  // Those of a path that starts at `from`.
  Steps FindFirstSteps(const PathLattice& lattice, Index from, const State& state) const {
    const Candidates found = FindSteps(lattice, from, state, -tuning::kSweepFirstStepLeeway,
                                       tuning::kSweepFirstStepMissWeight);
    Steps steps;
    for (const Candidate& next : found.all()) {
      steps.push_back({next.detection, objective_.StepGain(state, from, next.detection) -
                                           PriceIn(lattice)(next.detection)});
    }
    return steps;
  }

  // They are most of the work and wait on no earlier scan. So where scans are too small to share
  // out, threads find them for many scans at once.
  void ListFirstSteps(const PathLattice& lattice, int begin, int end) {
    first_steps_.resize(end - begin);
    run_.ForEach(end - begin, kGrain, [&](int i, int) {
      State state;
      objective_.Begin(lattice.DetectionOf(begin + i), state);
      first_steps_[i] = FindFirstSteps(lattice, lattice.DetectionOf(begin + i), state);
    });
    std::tie(listed_begin_, listed_end_) = std::pair(begin, end);
  }

  void Visit(PathLattice& lattice, int node, int& reach) {
    const Index detection = lattice.DetectionOf(node);
    const double log_death = objective_.problem.detection.log_death();
    for (int rank = 0; rank < lattice.CountAt(node); ++rank) {
      const int id = PathLattice::IdOf(node, rank);
      const PathLattice::Partial& partial = lattice[id];
      State& state = StateOf(lattice, id);
      const auto offer = [&](std::span<const Candidate> steps) {
        for (const Candidate& next : steps) {
          lattice.Offer(next.detection, id, next.gain, -log_death);
          reach = std::max(reach, objective_.observations.scan_of[next.detection]);
        }
      };
      if (partial.parent == kNone) {
        objective_.Begin(detection, state);
        offer(node < listed_end_ ? first_steps_[node - listed_begin_]
                                 : FindFirstSteps(lattice, detection, state));
      } else {
        objective_.Extend(StateOf(lattice, partial.parent),
                          lattice.DetectionOfPartial(partial.parent), detection, state);
        // A step is not worth taking if ending here and starting afresh there is better.
        const double least =
            std::min(Start(detection) - partial.reserve, 0.0) - tuning::kSweepLeeway;
        offer(FindSteps(lattice, detection, state, least, 1).all());
      }
      lattice.Finish(id, objective_.End(state, detection));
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
  std::vector<Steps> first_steps_;          // Of the nodes in the range below.
  int listed_begin_ = 0, listed_end_ = 0;
};

}  // namespace hindsight::internal

// Runs moves against an association, on any number of threads with the same outcome.
#pragma once

#include <deque>
#include <numeric>

#include "core/base/run_control.h"
#include "core/search/automatic/propose.h"
#include "core/search/automatic/surcharge.h"

namespace hindsight::internal {

// Moves are drawn and screened in batches, in parallel, against a state that holds still. Those
// that pass are then scored exactly and made in order, unless an earlier one touched the same
// links. So threads work on parts that do not interact, and no part has an edge.
template <Filter F>
class Chain {
 public:
  Chain(const Objective<F>& objective, const DetectionIndex& index, const MoveMix& moves,
        std::uint64_t seed, RunControl& run)
      : finder(objective, index),
        association(
            objective,
            objective.problem.attributes.present() ? &objective.problem.attributes : nullptr,
            ListLoneGains(objective.problem, run)),
        surcharge(objective.problem),
        moves_(moves),
        seed_(seed),
        run_(run) {
    benches_.resize(run.max_threads());
  }

  // Made when a thread first needs one.
  Workbench<F>& BenchOf(int member) {
    if (!benches_[member]) benches_[member].emplace(finder, association, moves_, pace_);
    return *benches_[member];
  }

  // Links a path of unlinked detections if that adds more than `needed`.
  bool Add(const Path& path, double needed) {
    Edit& edit = BenchOf(0).edit;
    edit.Clear();
    for (std::size_t i = 1; i < path.size(); ++i) edit.Join(path[i - 1], path[i]);
    edit.Normalise();
    return TryCommit(edit, needed);
  }

  // Links paths whatever they are worth, unless that breaks the cap on births.
  void Adopt(const Paths& paths) {
    if (!surcharge.applies()) return association.Adopt(paths, run_);
    for (const Path& path : paths) Add(path, -kInfinity);
    association.ForgetChanges();
  }

  void TryRemoving(Index detection) {
    Edit& edit = BenchOf(0).edit;
    edit.Clear();
    edit.Remove(detection);
    edit.Normalise();
    if (association.Estimate(edit, 0) > 0) TryCommit(edit, 0);
  }

  bool Apply(std::span<const LinkChange> changes, double needed) {
    Edit& edit = BenchOf(0).edit;
    if (!edit.Load(changes)) return false;
    edit.Normalise();
    return TryCommit(edit, needed);
  }

  void MeasurePace() {
    const Problem& problem = finder.objective().problem;
    if (problem.detection.asynchronous()) return;
    const std::vector<int>& scan_of = problem.observations.scan_of;
    double scans = 1;
    double gain = 0;
    constexpr Index kEnough = 10'000;
    constexpr Index kEnoughOfLarge = 2000;
    const Index stride = association.linked() < kEnough ? 1 : association.linked() / kEnoughOfLarge;
    for (Index d = 0; d < std::ssize(scan_of); d += stride) {
      const Index previous = association.links()[d].previous;
      if (previous == kNone) continue;
      scans += scan_of[d] - scan_of[previous];
      gain += association.GainAt(d) - association.LoneGain(d);
    }
    pace_ = std::max(0.0, gain) / scans;
  }

  // Makes `passes` moves at each of `foci`, cooling from `hottest` to 0.
  void Anneal(const std::vector<Index>& foci, int passes, double hottest) {
    const std::int64_t count = std::ssize(foci);
    const std::int64_t moves = std::min(passes * count, run_.iterations_left());
    const std::int64_t batch = std::max<std::int64_t>(count / 16, 1);
    // Steps by the golden section, so that a batch's foci are far apart.
    auto stride = static_cast<std::int64_t>(count / std::numbers::phi) + 1;
    while (std::gcd(stride, count) != 1) ++stride;
    const std::int64_t reach = batch * kBatchesAtOnce;
    proposals_.resize(reach);
    const auto temperature_at = [&](std::int64_t move) {
      return hottest * Warmth(static_cast<double>(move - move % batch) / moves);
    };
    std::int64_t accepted = 0;
    for (std::int64_t done = 0; done < moves && !run_.Interrupted();) {
      const int most = static_cast<int>(std::min(reach, moves - done));
      std::atomic<int> size = most;  // Up to the end of the first batch in which a move passes.
      run_.ForEach(most, std::clamp(most / 4, 1, kGrain), [&](int i, int member) {
        if (i >= size) return;
        proposals_[i].changes.clear();
        if (i % 8 == 7 && run_.Interrupted()) return;
        Draw(BenchOf(member), foci[(done + i) * stride % count], moves_made_ + i,
             temperature_at(done + i), proposals_[i]);
        if (proposals_[i].changes.empty()) return;
        const int end = static_cast<int>((i / batch + 1) * batch);
        for (int seen = size; end < seen && !size.compare_exchange_weak(seen, end);) continue;
      });
      for (const Proposal& proposal : std::span(proposals_).first(size)) {
        if (!proposal.changes.empty() && !run_.Interrupted() &&
            Apply(proposal.changes, proposal.needed))
          ++accepted;
      }
      done += size;
      moves_made_ += size;
      run_.CountIterations(size);
      run_.ReportChain(temperature_at(done - 1), static_cast<double>(accepted) / done);
    }
  }

  CandidateFinder<F> finder;
  Association<Objective<F>> association;
  Surcharge surcharge;

 private:
  // A few moves take far longer than the rest, and a batch waits for the last.
  static constexpr int kGrain = std::is_same_v<F, PlanarFilter> ? 8 : 1;

  // A batch in which no move passes changes nothing, so a thread that would wait goes on to the
  // next. Only moves that begin in order waste little when one does pass.
  static constexpr int kBatchesAtOnce = kGrain == 1 ? 4 : 1;

  struct alignas(64) Proposal {
    std::vector<LinkChange> changes;
    double needed = 0;
  };

  static double Warmth(double progress) {
    return progress < tuning::kQuenchFrom
               ? std::lerp(1.0, tuning::kCoolest, progress / tuning::kQuenchFrom)
               : 0;
  }

  bool TryCommit(const Edit& edit, double needed) {
    if (!surcharge.applies()) return association.TryCommit(edit, needed);
    if (!association.TryCommit(edit, needed,
                               [&] { return surcharge.Stage(association.links(), edit); }))
      return false;
    surcharge.Commit();
    return true;
  }

  void Draw(Workbench<F>& bench, Index focus, std::uint64_t number, double temperature,
            Proposal& proposal) const {
    constexpr double kRoundingError = 1e-4;
    bench.random = Random(seed_, number);
    bench.edit.Clear();
    Propose(bench, focus);
    if (bench.edit.changes().empty()) return;
    proposal.needed = temperature * FastLog(bench.random.Uniform()) + kRoundingError;
    if (association.Estimate(bench.edit, proposal.needed) > proposal.needed) {
      proposal.changes.assign(bench.edit.changes().begin(), bench.edit.changes().end());
    }
  }

  MoveMix moves_;
  std::uint64_t seed_;
  RunControl& run_;
  double pace_ = 0;
  std::deque<std::optional<Workbench<F>>> benches_;
  std::vector<Proposal> proposals_;
  std::uint64_t moves_made_ = 0;
};

}  // namespace hindsight::internal

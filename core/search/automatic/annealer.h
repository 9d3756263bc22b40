// The default search.
#pragma once

#include <cstdio>
#include <deque>
#include <numeric>

#include "core/search/automatic/differences.h"
#include "core/search/automatic/forward_sweep.h"
#include "core/search/automatic/propose.h"
#include "core/search/automatic/search.h"

namespace hindsight::internal {

template <Filter F>
class Annealer {
 public:
  Annealer(const Objective<F>& objective, const DetectionIndex& index, std::uint64_t seed, RunControl& run)
      : objective_(objective), finder_(objective, index), association_(objective), seed_(seed), run_(run),
        patience_(objective.observations.size()) {
    for (int i = 0; i < run.max_threads(); ++i) benches_.emplace_back(finder_, association_);
  }

  SearchOutcome Run(const Paths& start, Effort effort) {
    for (const Path& path : start) Add(path, -kInfinity);
    std::vector<Index> open;
    for (Index d = 0; d < objective_.observations.size(); ++d) open.push_back(d);
    for (int i = 0; i < TUNE("SWEEPS", 4) && Sweep(open); ++i) {}
    association_.ForgetChanges();
    Offer();
    if (TUNE("LOG", 0)) fprintf(stderr, "sweep %.2f at %.4f seeds %zu linked %d\n", association_.gain(), run_.Seconds(), open.size(), association_.linked());
    const int kPatience = effort == Effort::kRough ? 1 : TUNE("PATIENCE", 3);
    for (Index d = 0; d < objective_.observations.size(); ++d) patience_[d] = association_.links()[d].alone() ? 0 : kPatience;
    for (Index d : open) patience_[d] = TUNE("SEED_PATIENCE", 3);
    double passes = TUNE("PASSES", 6);
    for (int cycle = 0; !Stopped() && cycle < (effort == Effort::kRough ? 2 : TUNE("CYCLES", 30)); ++cycle) {
      std::vector<Index> focus;
      for (Index d = 0; d < objective_.observations.size(); ++d) {
        if (patience_[d] > 0) { focus.push_back(d); --patience_[d]; }
      }
      if (focus.empty()) break;
      const double before = association_.gain();
      SetPace();
      Anneal(focus, passes, cycle == 0 ? 0.1 : TUNE("HOT", 1.5));
      const double reached = association_.gain();
      KeepTheBetter(before, kPatience);
      if (TUNE("LOG", 0)) fprintf(stderr, "cycle %d focus %zu passes %.0f reached %.2f kept %.2f at %.4f\n", cycle, focus.size(), passes, reached, association_.gain(), run_.Seconds());
      Offer();
      passes = std::min(passes * TUNE("GROWTH", 1.5), TUNE("MOST_PASSES", 60));
    }
    return {CurrentPaths(), run_.iterations_left() > 0 ? StopReason::kConverged : StopReason::kIterationLimit};
  }

 private:
  bool Stopped() { return run_.Interrupted() || run_.iterations_left() <= 0; }

  bool Add(const Path& path, double needed) {
    Edit& edit = benches_.front().edit;
    edit.Clear();
    for (std::size_t i = 1; i < path.size(); ++i) edit.Join(path[i - 1], path[i]);
    edit.Normalise();
    return association_.TryCommit(edit, needed);
  }

  bool Sweep(std::vector<Index>& open) {
    const auto linked = [&](Index d) { return !association_.links()[d].alone(); };
    std::erase_if(open, linked);
    PathLattice lattice;
    ForwardSweep<F>(finder_, association_, run_).Run(open, lattice);
    bool added = false;
    lattice.ChoosePaths([&](const Path& path) { added |= Add(path, 0); return true; });
    open = lattice.Promising(TUNE("SHORTFALL", 3));
    std::erase_if(open, linked);
    run_.ReserveTime(association_.linked());
    return added;
  }

  void SetPace() {
    double scans = 1;
    const std::vector<int>& scan_of = objective_.observations.scan_of;
    for (Index d = 0; d < std::ssize(scan_of); ++d) {
      if (association_.links()[d].next != kNone) scans += scan_of[association_.links()[d].next] - scan_of[d];
    }
    for (Workbench<F>& bench : benches_) bench.pace = objective_.problem.silence.asynchronous() ? 0 : TUNE("PACE", 0.5) * std::max(0.0, association_.gain()) / scans;
  }

  struct Proposal {
    std::vector<LinkChange> changes;
    double needed;
  };

  void Anneal(const std::vector<Index>& focus, double passes, double hottest) {
    const std::int64_t count = std::ssize(focus);
    const std::int64_t moves = std::min<std::int64_t>(passes * count, run_.iterations_left());
    const int batch = std::clamp<int>(count / 32, 1, 1024);
    std::vector<Proposal> proposals(batch);
    std::int64_t stride = count * 0.618 + 1;
    while (std::gcd(stride, count) != 1) ++stride;
    for (std::int64_t done = 0; done < moves && !run_.Interrupted(); done += batch) {
      const double progress = static_cast<double>(done) / moves;
      const double temperature = progress > TUNE("QUENCH", 0.8) ? 0 : hottest * std::lerp(1.0, TUNE("COLD", 0.2), progress / TUNE("QUENCH", 0.8));
      const int size = std::min<std::int64_t>(batch, moves - done);
      run_.ForEach(size, 16, [&](int i, int member) {
        Workbench<F>& bench = benches_[member];
        Proposal& proposal = proposals[i];
        proposal.changes.clear();
        bench.random = Random(seed_, moves_made_ + i);
        Propose(bench, focus[(done + i) * stride % count]);
        if (bench.edit.changes().empty()) return;
        proposal.needed = temperature * std::log(bench.random.Uniform()) + 1e-4;
        if (association_.Estimate(bench.edit, proposal.needed) > proposal.needed) {
          proposal.changes.assign(bench.edit.changes().begin(), bench.edit.changes().end());
        }
      });
      int accepted = 0;
      Edit& edit = benches_.front().edit;
      for (int i = 0; i < size; ++i) {
        if (!proposals[i].changes.empty() && edit.Load(proposals[i].changes)) accepted += association_.TryCommit(edit, proposals[i].needed);
      }
      moves_made_ += size;
      run_.CountIterations(size);
      run_.ReportChain(temperature, static_cast<double>(accepted) / size);
    }
  }

  bool Undo(const std::vector<LinkChange>& changes, double needed) {
    Edit& edit = benches_.front().edit;
    edit.Load(Reversed(changes));
    edit.Normalise();
    return association_.TryCommit(edit, needed);
  }

  void Rouse(const std::vector<LinkChange>& part, int patience) {
    for (const LinkChange& change : part) {
      for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
        Index d = change.detection;
        for (int step = 0; d != kNone && step <= TUNE("ROUSE", 2); d = association_.links()[d].Toward(direction), ++step) {
          patience_[d] = std::max<int>(patience_[d], patience);
        }
      }
    }
  }

  void KeepTheBetter(double before, int patience) {
    for (const auto& part : SplitIntoParts(association_.ChangesSoFar(), association_.links())) {
      if (!Undo(part, -1e-3)) Rouse(part, patience);
      else if (std::ssize(part) >= TUNE("GLASSY", 10)) Rouse(part, 1);
    }
    if (association_.gain() < before - 1e-2) Undo(association_.ChangesSoFar(), -kInfinity);
    association_.ForgetChanges();
  }

  void Offer() {
    run_.OfferBest(association_.gain(), [&] { return CurrentPaths(); });
  }

  Paths CurrentPaths() const {
    const Links& links = association_.links();
    Paths paths;
    for (Index d = 0; d < std::ssize(links); ++d) {
      if (links[d].previous != kNone || (links[d].next == kNone && association_.LoneGain(d) <= 0)) continue;
      paths.push_back(PathThrough(d, [&](Index each) { return links[each]; }));
    }
    return paths;
  }

  const Objective<F>& objective_;
  CandidateFinder<F> finder_;
  Association<F> association_;
  std::uint64_t seed_;
  RunControl& run_;
  std::deque<Workbench<F>> benches_;
  std::vector<std::uint8_t> patience_;
  std::uint64_t moves_made_ = 0;
};

}  // namespace hindsight::internal

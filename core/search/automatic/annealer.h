// The default search's plan of work.
#pragma once

#include <numeric>

#include "core/search/automatic/active_set.h"
#include "core/search/automatic/chain.h"
#include "core/search/automatic/differences.h"
#include "core/search/automatic/forward_sweep.h"
#include "core/search/automatic/search.h"

namespace hindsight::internal {

// Between cycles the association is the best so far. A cycle heats and cools it, and then only the
// parts that came out better are kept, so a gain in one place is never lost to a slip in another.
template <Filter F>
class Annealer {
 public:
  Annealer(const Objective<F>& objective, const DetectionIndex& index, const SearchPlan& plan,
           std::uint64_t seed, RunControl& run)
      : problem_(objective.problem),
        plan_(plan),
        chain_(objective, index, plan.moves, seed, run),
        association_(chain_.association),
        active_(objective.observations, association_.links(), kCheapFilter ? 3 : 2),
        run_(run) {}

  SearchOutcome Run(const Paths& start) {
    for (const Path& path : start) chain_.Adopt(path);
    const bool particles = plan_.thorough && problem_.model.likelihood == Likelihood::kParticle;
    streaming_ = plan_.thorough && !particles;
    if (plan_.thorough) {
      // A sweep is greedy, and hides tracks that another finds once it has been put right. So the
      // first is a quick one, for the plain tracks.
      Sweep(kQuickSweep, 1);
      active_.Begin({});
      Cycle(kFirstPasses - 1, 0);
    }
    active_.Begin(Sweep(kFullSweep, plan_.most_sweeps));
    double passes = kFirstPasses;
    for (int cycle = 0; cycle < plan_.most_cycles; ++cycle) {
      if (!Cycle(static_cast<int>(passes), cycle == 0 ? 0 : plan_.hottest)) break;
      if (plan_.thorough) run_.ReportFraction(1 - std::pow(0.6, cycle + 1));
      passes = std::min(passes * kPassGrowth, kMostPasses);
    }
    if (plan_.thorough && association_.links().size() <= kTinyWindow) MeltRepeatedly();
    if (particles && !run_.Interrupted()) RefineWithParticles();
    return {CurrentPaths(),
            run_.iterations_left() > 0 ? StopReason::kConverged : StopReason::kIterationLimit};
  }

 private:
  static constexpr bool kCheapFilter = std::is_same_v<F, PlanarFilter>;

  // Moves for each detection in a cycle. Later cycles cover less, and can cool more slowly, as far
  // as the filter's cost allows.
  static constexpr int kFirstPasses = 4;
  static constexpr double kPassGrowth = 1.6;
  static constexpr double kMostPasses = kCheapFilter ? 60 : 12;
  static constexpr std::size_t kTinyWindow = 50;

  bool Stopped() { return run_.Interrupted() || run_.iterations_left() <= 0; }

  // Sweeps until nothing is added. Returns the unlinked detections that came close to making a
  // track.
  std::vector<Index> Sweep(const SweepBreadth& breadth, int most_sweeps) {
    constexpr double kShortfall = 5;
    const auto linked = [&](Index d) { return !association_.links()[d].alone(); };
    std::vector<Index> open(association_.links().size());
    std::iota(open.begin(), open.end(), 0);
    std::erase_if(open, linked);
    std::vector<Index> seeds;
    bool added = true;
    for (int sweep = 0; sweep < most_sweeps && added && !run_.Interrupted(); ++sweep) {
      PathLattice lattice;
      ForwardSweep<F>(chain_.finder, association_, breadth, run_).Run(open, lattice);
      added = false;
      lattice.ChoosePaths([&](const Path& path) { added |= chain_.Add(path, 0); });
      seeds = lattice.PromisingEnds(kShortfall);
      open = lattice.Promising(kShortfall);
      std::erase_if(open, linked);
      association_.ForgetChanges();
      Offer();
    }
    return seeds;
  }

  // Returns false if there was nothing to do.
  bool Cycle(int passes, double hottest) {
    if (Stopped()) return false;
    const std::vector<std::vector<Index>> blocks = active_.NextCycle();
    chain_.MeasurePace();
    for (const std::vector<Index>& block : blocks) {
      if (Stopped()) break;
      const double before = association_.gain();
      chain_.Anneal(block, passes, hottest);
      KeepWhatIsBetter(before);
      Offer();
    }
    return !blocks.empty();
  }

  void KeepWhatIsBetter(double gain_before) {
    constexpr double kNoise = 1e-3;
    if (!run_.Interrupted()) {
      for (const auto& part : SplitIntoParts(association_.ChangesSoFar(), association_.links())) {
        if (chain_.Apply(Reversed(part), -kNoise)) {
          active_.Undone(part);
        } else {
          active_.Improved(part);
        }
      }
    }
    // Parts are only nearly independent.
    if (association_.gain() < gain_before - 10 * kNoise)
      chain_.Apply(Reversed(association_.ChangesSoFar()), -kInfinity);
    association_.ForgetChanges();
  }

  // A tiny window can afford moves everywhere, hot enough to start all over.
  void MeltRepeatedly() {
    constexpr int kMeltings = 12;
    constexpr int kPasses = 60;
    std::vector<Index> all(association_.links().size());
    std::iota(all.begin(), all.end(), 0);
    for (int melting = 0; melting < kMeltings; ++melting) {
      active_.Begin(all);
      Cycle(kPasses, 3 * plan_.hottest);
    }
  }

  // Particles are too slow to search with from the start, so they have the last word instead.
  void RefineWithParticles() {
    association_.AddToGain(association_.surcharge().CountParticles(CurrentPaths(), run_));
    streaming_ = true;
    active_.Begin({});
    Cycle(4, 0.5);
  }

  void Offer() {
    run_.ReserveTime(association_.linked());
    if (streaming_) run_.OfferBest(association_.gain(), [&] { return CurrentPaths(); });
  }

  Paths CurrentPaths() const {
    const Links& links = association_.links();
    Paths paths;
    for (Index d = 0; d < std::ssize(links); ++d) {
      if (links[d].previous != kNone || (links[d].next == kNone && association_.LoneGain(d) <= 0))
        continue;
      paths.push_back(PathThrough(d, [&](Index each) { return links[each]; }));
    }
    if (problem_.model.max_births_per_scan) AddLoneTracksWithinCap(problem_, paths);
    return paths;
  }

  const Problem& problem_;
  SearchPlan plan_;
  Chain<F> chain_;
  Association<F>& association_;
  ActiveSet active_;
  RunControl& run_;
  bool streaming_ = true;
};

}  // namespace hindsight::internal

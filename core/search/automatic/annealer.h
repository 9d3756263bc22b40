// The default search's plan of work.
#pragma once

#include <numeric>

#include "core/search/automatic/active_set.h"
#include "core/search/automatic/chain.h"
#include "core/search/automatic/differences.h"
#include "core/search/automatic/doubts.h"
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
        active_(objective.observations, association_.links(), kEffort.patience),
        run_(run) {}

  SearchOutcome Run(const Paths& start) {
    const bool particles = plan_.thorough && problem_.model.likelihood == Likelihood::kParticle;
    streaming_ = plan_.thorough && !particles;
    chain_.Adopt(start);
    Offer();
    // The start is greedy, and hides tracks that a sweep finds once it has been put right.
    active_.Add(ListDoubts(chain_, run_));
    Cycle(tuning::kFirstPasses - 1, 0);
    active_.Add(Sweep());
    const double growth = problem_.observations.size() < tuning::kLargeWindow
                              ? tuning::kPassGrowth
                              : tuning::kPassGrowthInLargeWindow;
    double passes = tuning::kFirstPasses;
    for (int cycle = 0; cycle < plan_.most_cycles; ++cycle) {
      if (!Cycle(static_cast<int>(passes), cycle == 0 ? 0 : plan_.hottest)) break;
      if (cycle == 0 && plan_.most_cycles > 1) active_.Add(ListDoubts(chain_, run_));
      if (plan_.thorough) run_.ReportFraction(1 - std::pow(0.6, cycle + 1));
      passes = std::min(passes * growth, kEffort.most_passes);
    }
    if (problem_.attributes.lasting()) ReheatMixedIdentities();
    if (!Stopped()) TrimEnds();
    if (plan_.melts && std::ssize(association_.links()) <= tuning::kTinyWindow) MeltRepeatedly();
    if (particles && !run_.Interrupted()) RefineWithParticles();
    return {CurrentPaths(),
            run_.iterations_left() > 0 ? StopReason::kConverged : StopReason::kIterationLimit};
  }

 private:
  static constexpr tuning::Effort kEffort =
      std::is_same_v<F, PlanarFilter> ? tuning::kPlanarEffort : tuning::kImmEffort;

  std::vector<Index> Everything() const {
    std::vector<Index> all(association_.links().size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  bool Stopped() { return run_.Interrupted() || run_.iterations_left() <= 0; }

  // Sweeps until nothing is added. Returns the detections that it linked, and those that came close
  // to making a track.
  std::vector<Index> Sweep() {
    const auto linked = [&](Index d) { return !association_.links()[d].alone(); };
    std::vector<Index> open = Everything();
    std::erase_if(open, linked);
    std::vector<Index> seeds;
    std::vector<Index> taken;
    bool added = true;
    for (int sweep = 0; sweep < plan_.most_sweeps && added && !run_.Interrupted(); ++sweep) {
      PathLattice lattice;
      ForwardSweep<F>(chain_.finder, association_, run_).Run(open, lattice);
      added = false;
      lattice.ChoosePaths([&](const Path& path) { added |= chain_.Add(path, 0); });
      seeds = lattice.PromisingEnds(tuning::kShortfall);
      open = lattice.Promising(tuning::kShortfall);
      std::ranges::copy_if(open, std::back_inserter(taken), linked);
      std::erase_if(open, linked);
      association_.ForgetChanges();
      Offer();
    }
    seeds.insert(seeds.end(), taken.begin(), taken.end());
    return seeds;
  }

  // Returns false if there was nothing to do.
  bool Cycle(int passes, double hottest) {
    if (Stopped()) return false;
    const std::vector<std::vector<Index>> blocks = active_.NextCycle();
    chain_.MeasurePace();
    const double at_first = association_.gain();
    double foci = 0;
    for (const std::vector<Index>& block : blocks) {
      foci += static_cast<double>(block.size());
      if (Stopped()) break;
      const double before = association_.gain();
      chain_.Anneal(block, passes, hottest);
      KeepWhatIsBetter(before);
      Offer();
    }
    const bool clean = association_.linked() > tuning::kCleanShare * association_.links().size();
    if (hottest > 0 && clean && foci > tuning::kManyFoci &&
        association_.gain() - at_first < tuning::kLeastYield * foci)
      active_.KeepOnlyImproved();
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

  // A track with two identities has probably swapped with others. Undoing that may take several
  // swaps at once, and so more heat.
  void ReheatMixedIdentities() {
    const auto mixed = [&](const Path& path) {
      return CountLabels(problem_.observations, path, &Details::identity_code).size() > 1;
    };
    for (int round = 0; round < plan_.reheatings && std::ranges::any_of(CurrentPaths(), mixed);
         ++round) {
      const std::vector<Index> doubts = ListDoubts(chain_, run_);
      if (std::ssize(doubts) > tuning::kMostReheated) return;
      active_.Add(doubts);
      if (!Cycle(static_cast<int>(kEffort.most_passes), tuning::kReheating * plan_.hottest)) return;
    }
  }

  // Moves are drawn at random, so one that gains little may never have come up.
  void TrimEnds() {
    const Links& links = association_.links();
    for (Index d = 0; d < std::ssize(links) && !(d % 1024 == 0 && run_.Interrupted()); ++d) {
      if (!links[d].alone() && (links[d].previous == kNone || links[d].next == kNone))
        chain_.TryRemoving(d);
    }
    association_.ForgetChanges();
    Offer();
  }

  // A tiny window can afford moves everywhere, hot enough to start all over.
  void MeltRepeatedly() {
    for (int melting = 0; melting < tuning::kMeltings; ++melting) {
      active_.Add(Everything());
      Cycle(tuning::kMeltingPasses, 3 * plan_.hottest);
    }
  }

  // Particles are too slow to search with from the start, so they have the last word instead.
  void RefineWithParticles() {
    association_.AddToGain(chain_.surcharge.CountParticles(CurrentPaths(), run_));
    streaming_ = true;
    for (const Path& path : CurrentPaths()) active_.Add(path);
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
      paths.push_back({d});
    }
    ForEachPart(&run_, static_cast<int>(paths.size()), association_.linked(), [&](int p, int) {
      paths[p] = PathThrough(paths[p][0], [&](Index each) { return links[each]; });
    });
    if (problem_.model.max_births_per_scan) AddLoneTracksWithinCap(problem_, paths);
    return paths;
  }

  const Problem& problem_;
  SearchPlan plan_;
  Chain<F> chain_;
  Association<Objective<F>>& association_;
  ActiveSet active_;
  RunControl& run_;
  bool streaming_ = true;
};

}  // namespace hindsight::internal

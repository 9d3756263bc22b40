// Looks for rivals with the default search's moves.
#pragma once

#include "core/posterior/rival_ledger.h"
#include "core/search/automatic/doubts.h"

namespace hindsight::internal {

// An excursion forces a change on the association, and then climbs for a few moves without undoing
// it. Nothing is ever committed, so excursions run in parallel.
template <Filter F>
class RivalSearch {
 public:
  RivalSearch(const Objective<F>& objective, const DetectionIndex& index, const Paths& paths,
              std::uint64_t seed, RunControl& run)
      : paths_(paths),
        chain_(objective, index, MoveMix(), seed, run),
        ledger_(objective.observations, paths, kSampled),
        seed_(seed),
        run_(run) {}

  std::optional<Rivals> Run(AssessedSpan span) && {
    if (run_.Interrupted()) return std::nullopt;
    chain_.Adopt(paths_);
    std::vector<Index> linked;
    for (Index d = 0; d < std::ssize(chain_.association.links()); ++d) {
      if (!chain_.association.links()[d].alone()) linked.push_back(d);
    }
    chain_.MeasurePace();
    // Small windows can afford to be searched thoroughly.
    effort_ = std::clamp<int>(kLeastExcursions / (linked.size() + 1), kLeastEffort, kMostEffort);
    if (!span.whole()) std::erase_if(linked, [&](Index d) { return !BearsOn(span, d); });
    // First what any link or path has against it, so that there is an answer if time runs out.
    run_.ForEach(static_cast<int>(linked.size()), 256, [&](int i, int member) {
      if (!run_.InterruptedAt(i)) Weigh(chain_.BenchOf(member), linked[i]);
    });
    // A few doubtful tracks can take long to abolish, so a spare thread goes on to the links.
    bool answered = false;
    run_.Both(
        [&] {
          run_.ForEach(static_cast<int>(paths_.size()), 1, [&](int i, int member) {
            if (!run_.Interrupted()) Abolish(chain_.BenchOf(member), paths_[i]);
          });
          answered = !run_.Interrupted();
        },
        [&] { ContestLinks(std::move(linked)); });
    if (!answered) return std::nullopt;
    Rivals rivals = std::move(ledger_).Close();
    rivals.span = span;
    return rivals;
  }

 private:
  static constexpr SampledRivals kSampled = {-6, std::is_same_v<F, PlanarFilter> ? -11 : -6};
  static constexpr int kLeastExcursions = 1000;
  static constexpr int kLeastEffort = std::is_same_v<F, PlanarFilter> ? 2 : 1;
  static constexpr int kThorough = 50;
  static constexpr int kMostEffort = 200;
  static constexpr int kMostExtraExcursions = std::is_same_v<F, PlanarFilter> ? 24 : 4;

  // A rival further behind than this is not followed up.
  static constexpr double kWithinReach = -14;

  // Wider than the search's, since a rival need not be better to matter.
  static constexpr double kDoubtfulStep = 9;

  // Whether a link that ends in the span has this detection, or follows or precedes one that does.
  bool BearsOn(AssessedSpan span, Index d) const {
    const Observations& observations = chain_.finder.objective().observations;
    const auto [previous, next] = chain_.association.links()[d];
    return observations.TimeOf(next == kNone ? d : next) >= span.from &&
           observations.TimeOf(previous == kNone ? d : previous) < span.until;
  }

  // Enters the rivals that need no other detection: the track is cut here, or does without this.
  void Weigh(Workbench<F>& bench, Index focus) {
    for (const bool cuts : {true, false}) {
      bench.edit.Clear();
      bench.edit.Join(cuts ? focus : bench.edit[focus].previous,
                      cuts ? kNone : bench.edit[focus].next);
      bench.DropScraps();
      Enter(bench);
    }
  }

  // Scores the edit and enters it. Returns −∞ if it is no rival.
  double Enter(Workbench<F>& bench) {
    bench.edit.Normalise();
    if (bench.edit.changes().empty()) return -kInfinity;
    const double change = chain_.association.Estimate(bench.edit, kWithinReach);
    return ledger_.Enter(bench.edit, change) ? change : -kInfinity;
  }

  // Returns the best change that it met among the edits that are allowed.
  template <class Allowed>
  double Climb(Workbench<F>& bench, double change, int moves, const Allowed& allowed) {
    // A long climb can afford to go down as well.
    const double temperature = moves > 100 ? 2 : 0;
    thread_local std::vector<LinkChange> kept;
    kept.assign(bench.edit.changes().begin(), bench.edit.changes().end());
    double best = change;
    for (int move = 0; move < moves && !kept.empty() && !run_.InterruptedAt(move); ++move) {
      Propose(bench, kept[bench.random.Below(kept.size())].detection);
      if (std::ranges::equal(bench.edit.changes(), kept)) continue;
      const double reached = Enter(bench);
      if (reached > change + temperature * std::log(bench.random.Uniform()) && allowed()) {
        change = reached;
        best = std::max(best, change);
        kept.assign(bench.edit.changes().begin(), bench.edit.changes().end());
      } else {
        bench.edit.Load(kept);
      }
    }
    return best;
  }

  // The commonest rivals, which a few random moves would often miss: the track takes one detection
  // that is not its own, and gives its own of that scan in return.
  void TradeDetections(Workbench<F>& bench, Index focus) {
    const Association<Objective<F>>& association = chain_.association;
    const Index next = association.links()[focus].next;
    if (next == kNone) return;
    Candidates others(2, association.GainAt(next) + kWithinReach / 2);
    chain_.finder.Find(
        association.StateAt(focus), focus,
        {.scans_ahead = bench.ScanOf(next) - bench.ScanOf(focus)},
        [&](Index d) { return d == next ? kInfinity : 0; }, others);
    for (const Candidate& other : others.all()) {
      const int scan = bench.ScanOf(other.detection);
      bench.edit.Clear();
      bench.edit.Trade(focus, other.detection, scan, scan);
      Enter(bench);
    }
  }

  void ContestLinks(std::vector<Index> linked) {
    if (run_.Interrupted()) return;
    std::vector<char> doubtful;
    MarkDoubts(chain_, kDoubtfulStep, run_, doubtful);
    if (effort_ <= kThorough) std::erase_if(linked, [&](Index d) { return doubtful[d] == 0; });
    run_.ForEach(static_cast<int>(linked.size()), 16, [&](int i, int member) {
      if (!run_.Interrupted()) Contest(chain_.BenchOf(member), linked[i]);
    });
  }

  void Contest(Workbench<F>& bench, Index focus) {
    bench.random = Random(~seed_, focus);
    const Neighbours around = chain_.association.links()[focus];
    TradeDetections(bench, focus);
    int excursions = 2 + effort_;
    for (int excursion = 0; excursion < excursions && !run_.InterruptedAt(excursion); ++excursion) {
      const Direction direction = excursion % 2 == 0 ? Direction::kForward : Direction::kBackward;
      const Index neighbour = around.Toward(direction);
      bench.edit.Clear();
      bench.banned = {&neighbour, 1};
      if (excursion == 0) {
        bench.edit.Join(focus, kNone);
      } else if (excursion == 1) {
        bench.edit.Remove(focus);
      } else if (bench.random.Chance(0.35)) {
        ProposeRegrowth(bench, focus, direction);
      } else {
        ProposeSwap(bench, focus, direction);
      }
      bench.DropScraps();
      const double change = Enter(bench);
      // Where other tracks are close rivals there are more to find.
      const bool crowded = excursion > 1 && change > kWithinReach / 2;
      if (crowded) excursions = std::min(excursions + 2, 2 + effort_ + kMostExtraExcursions);
      if (change > kWithinReach)
        Climb(bench, change, effort_ > kThorough ? 12 : crowded ? 8 : 1, [] { return true; });
    }
    bench.banned = {};
  }

  void Abolish(Workbench<F>& bench, const Path& path) {
    constexpr double kBeyondDoubt = -30;
    if (path.size() == 1) return ledger_.EnterAbolition(path, -bench.objective.Gain(path), {});
    double worth = 0;
    for (const Index d : path) {
      worth += chain_.association.GainAt(d) + chain_.association.AttributeGainAt(d) -
               chain_.association.LoneGain(d);
    }
    if (-worth < kBeyondDoubt) return ledger_.EnterAbolition(path, -worth, {});
    bench.random = Random(seed_, ~static_cast<std::uint64_t>(path.front()));
    bench.edit.Clear();
    bench.edit.Dissolve(path.front());
    double change = Enter(bench);
    std::vector<LinkChange> dissolved(bench.edit.changes().begin(), bench.edit.changes().end());
    bench.banned = path;
    const int moves = effort_ > kThorough ? 30 * effort_ : effort_ * std::min<int>(path.size(), 12);
    change = Climb(bench, change, moves, [&] { return !ledger_.KeepsTogether(bench.edit, path); });
    bench.banned = {};
    ledger_.EnterAbolition(path, change, std::move(dissolved));
  }

  const Paths& paths_;
  Chain<F> chain_;
  RivalLedger ledger_;
  std::uint64_t seed_;
  RunControl& run_;
  int effort_ = 0;
};

}  // namespace hindsight::internal

// Finds the detections that could come next on a path.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/filter/objective.h"
#include "core/filter/path_gain.h"
#include "core/search/detection_index.h"
#include "core/search/tuning.h"

namespace hindsight::internal {

// Keeps the best few that are offered, best first. The search stops where none could be kept, so
// what is far behind the best is not wanted either.
class Candidates {
 public:
  static constexpr int kCapacity = 8;

  Candidates() = default;
  Candidates(int wanted, double least_gain, double beam = tuning::kBeam)
      : wanted_(wanted), floor_(least_gain), beam_(beam) {}

  // What an offer has to beat.
  double floor() const { return floor_; }

  [[gnu::always_inline]] void Offer(Index detection, double gain) {
    if (!(gain > floor_)) return;
    int place = count_ < wanted_ ? count_++ : count_ - 1;
    for (; place > 0 && kept_[place - 1].gain < gain; --place) kept_[place] = kept_[place - 1];
    kept_[place] = {detection, gain};
    floor_ = std::max(floor_, count_ == wanted_ ? kept_[count_ - 1].gain : gain - beam_);
  }

  std::span<const Candidate> all() const {
    return {kept_.data(), static_cast<std::size_t>(count_)};
  }

 private:
  int count_ = 0;
  int wanted_ = 0;
  double floor_ = 0;
  double beam_ = 0;
  std::array<Candidate, kCapacity> kept_;
};

struct Lookout {
  Direction direction = Direction::kForward;
  int scans_ahead = std::numeric_limits<int>::max();

  // Only the ends of tracks can afford to look that far.
  bool bridges_occlusions = true;

  // Above 1, missed scans count for more than they cost, in the gains that are offered too.
  double miss_weight = 1;

  // About the lowest that a price can be.
  double least_price = 0;
  // Without scans, many poor steps may come before the best, and one that is offered first spares
  // the work of them.
  Index likely = kNone;

  // By slab: whether any of its detections has a finite price. Empty if all may.
  std::span<const char> worth_a_look;

  bool Skips(int slab) const { return !worth_a_look.empty() && worth_a_look[slab] == 0; }
};

template <Filter F>
class CandidateFinder {
 public:
  using State = typename F::State;

  CandidateFinder(const Objective<F>& objective, const DetectionIndex& index)
      : objective_(objective), index_(index) {}

  const Objective<F>& objective() const { return objective_; }
  const DetectionIndex& index() const { return index_; }

  // Offers each step from `last`, whose state this is, less `price(detection)`. Looks as far ahead
  // as a step could still be kept.
  template <class Price>
  void Find(const State& state, Index last, const Lookout& lookout, Price&& price,
            Candidates& found) const {
    const Index repeat = index_.repeats().Of(last, lookout.direction);
    const Index likely = objective_.problem.detection.asynchronous() ? lookout.likely : kNone;
    const auto price_once = [&](Index detection) {
      return detection == repeat || detection == likely ? kInfinity : price(detection);
    };
    if (repeat != kNone) OfferExactly(state, last, repeat, price(repeat), found);
    if (likely != kNone && likely != repeat)
      OfferExactly(state, last, likely, price(likely), found);
    if (objective_.problem.detection.asynchronous()) {
      FindAmongReports(state, last, lookout, price_once, found);
    } else {
      FindInScans(state, last, lookout, price_once, found);
    }
  }

  // Likewise, but forwards and within one slab. No step less its price is above `highest` before
  // its fit and its misses count. Returns false if the gate was closed. Where there are scans, it
  // leaves the prediction for this one in `predicted`. `missed` is since `last`.
  template <class Price>
  bool FindInSlab(const State& state, Index last, const Slab& slab, double highest, Price&& price,
                  MissTally& missed, State& predicted, Candidates& found) const {
    const Problem& problem = objective_.problem;
    const Index repeat = index_.repeats().Of(last, Direction::kForward);
    const auto price_once = [&](Index detection) {
      return detection == repeat ? kInfinity : price(detection);
    };
    const bool repeated = repeat >= slab.begin && repeat < slab.end;
    if (repeated) OfferExactly(state, last, repeat, price(repeat), found);
    const int from = problem.observations.scan_of[last];
    if (problem.detection.asynchronous()) {
      const int near = std::max(from, slab.first_scan);
      const double budget = highest + ReportBound(from, near) - found.floor();
      Box box = GateAt(state, from, near, slab, budget);
      box.Include(GateAt(state, from, slab.last_scan, slab, budget));
      return OfferReports(state, last, slab, box, 1, price_once, found) || repeated;
    }
    const double unseen =
        problem.detection.Between(objective_.Whereabouts(state), from, slab.first_scan, &missed);
    return OfferScan(state, last, slab, unseen, highest, price_once, predicted, found) || repeated;
  }

  // The most that a step can gain before its fit and its misses count. Clutter varies over a
  // window, but seldom by much over a step.
  double HighestStep(Index last, const Lookout& lookout) const {
    const Problem& problem = objective_.problem;
    const Credibilities& credibilities = problem.credibilities;
    const bool like_the_last =
        problem.sensors.size() == 1 && !problem.observations.sensors[0].has_score;
    return (like_the_last ? std::min(credibilities.highest_later,
                                     credibilities.later[last] + tuning::kClutterContrast)
                          : credibilities.highest_later) -
           lookout.least_price;
  }

 private:
  static GateRequest RequestFor(const Slab& slab, double budget) {
    return {slab.noise_variance, std::min(budget, tuning::kWidestBudget), slab.counts_volume,
            slab.clock_offset};
  }

  void OfferExactly(const State& state, Index last, Index next, double price,
                    Candidates& found) const {
    if (price < kInfinity)
      found.Offer(next, objective_.StepGain(state, last, next, found.floor() + price) - price);
  }

  // Returns false if the gate is closed.
  template <class Price>
  bool OfferScan(const State& state, Index last, const Slab& slab, double unseen, double highest,
                 Price& price, State& predicted, Candidates& found) const {
    if (SkipsAScan(last, slab)) unseen += objective_.problem.detection.Hiding(last);
    PredictFor(slab, state, last, predicted);
    Box box;
    if (!objective_.filter.Gate(predicted, RequestFor(slab, highest + unseen - found.floor()), box))
      return false;
    OfferGated(box, last, slab, unseen, price, found, [&]() -> const State& { return predicted; });
    return true;
  }

  bool SkipsAScan(Index last, const Slab& slab) const {
    return std::abs(slab.first_scan - objective_.observations.scan_of[last]) > 1;
  }

  void PredictFor(const Slab& slab, const State& state, Index last, State& predicted) const {
    objective_.filter.Predict(state, objective_.observations.StepOf(last),
                              objective_.observations.scans[slab.first_scan].step, predicted);
  }

  // Asks for the `prediction` only if something in the box might be kept.
  template <class Price, class Prediction>
  [[gnu::always_inline]] void OfferGated(const Box& box, Index last, const Slab& slab,
                                         double unseen, Price& price, Candidates& found,
                                         const Prediction& prediction) const {
    const Problem& problem = objective_.problem;
    const bool gap = SkipsAScan(last, slab);
    DetectionIndex::Buffer buffer;
    std::array<Candidate, buffer.size()> gated;
    std::size_t count = 0;
    const auto hopeful = [&](double before_fit) {
      return before_fit + problem.credibilities.highest_fit > found.floor();
    };
    for (const Index next : index_.Find(slab, box, last, buffer)) {
      const double before_fit = (gap ? std::min(unseen + problem.detection.Hiding(next) +
                                                    problem.detection.Lingering(last, next),
                                                0.0)
                                     : unseen) +
                                problem.credibilities.later[next] - price(next);
      gated[count] = {next, before_fit};
      count += hopeful(before_fit) ? 1 : 0;
    }
    if (count == 0) return;
    const State& predicted = prediction();
    if constexpr (!std::is_same_v<F, PlanarFilter>) {
      constexpr std::size_t kLeastScreened = 3;  // Fewer are fitted as quickly.
      if (count >= kLeastScreened)
        count = objective_.filter.Screen(predicted, {gated.data(), count}, found.floor());
    }
    for (const auto& [next, before_fit] : std::span(gated.data(), count)) {
      if (hopeful(before_fit))
        found.Offer(
            next, before_fit + objective_.filter.Fit(predicted, next, found.floor() - before_fit));
    }
  }

  // One gate for all scans from `near` to `far`, which may be in either order.
  Box GateOver(const State& state, int from, int near, int far, double budget) const {
    Slab loosest = index_.slabs()[near];
    for (int scan = std::min(near, far); scan <= std::max(near, far); ++scan) {
      const Slab& slab = index_.slabs()[scan];
      loosest.noise_variance = std::max(loosest.noise_variance, slab.noise_variance);
      loosest.counts_volume &= slab.counts_volume;
    }
    Box box = GateAt(state, from, near, loosest, budget);
    if (box.empty()) return box;
    box.Include(GateAt(state, from, far, loosest, budget));
    return box;
  }

  template <class Price>
  void FindInScans(const State& state, Index last, const Lookout& lookout, Price& price,
                   Candidates& found) const {
    const Problem& problem = objective_.problem;
    const DetectionProbability& detection = problem.detection;
    const int from = problem.observations.scan_of[last];
    const int stride = lookout.direction == Direction::kForward ? 1 : -1;
    const int end =
        std::clamp(from + stride * (1 + std::min(lookout.scans_ahead, tuning::kMostSlabsAhead)), -1,
                   problem.observations.scan_count());
    const Kinematics motion = objective_.Whereabouts(state);
    const double highest = HighestStep(last, lookout);
    double missed = 0;
    State predicted;
    Box shared_gate;
    int shared_until = from;
    for (int scan = from + stride; scan != end;
         missed += detection.Miss(motion, from, scan), scan += stride) {
      const double unseen =
          lookout.miss_weight * std::max(missed, detection.Occlusion(from, scan)) +
          detection.Survival(from, scan);
      if (highest + problem.credibilities.highest_fit + unseen <= found.floor()) return;
      if (!lookout.bridges_occlusions && missed < unseen - tuning::kBeam / 2) return;
      const Slab& slab = index_.slabs()[scan];
      if (slab.begin == slab.end || lookout.Skips(scan)) continue;
      const int gap = std::abs(scan - from);
      if (std::is_same_v<F, PlanarFilter> || gap < tuning::kLongGap) {
        // Another sensor's gate may still be open.
        if (!OfferScan(state, last, slab, unseen, highest, price, predicted, found) &&
            problem.sensors.size() == 1)
          return;
        continue;
      }
      const double hidden = unseen + detection.Hiding(last);
      if ((scan - shared_until) * stride > 0) {
        shared_until =
            scan + stride * std::min(gap / tuning::kGapOverSharedGate, std::abs(end - scan) - 1);
        shared_gate = GateOver(state, from, scan, shared_until, highest + hidden - found.floor());
        if (shared_gate.empty() && problem.sensors.size() == 1) return;
      }
      if (shared_gate.empty()) continue;
      OfferGated(shared_gate, last, slab, hidden, price, found, [&]() -> const State& {
        PredictFor(slab, state, last, predicted);
        return predicted;
      });
    }
  }

  bool IsFarBeyondAGoodOne(const Candidates& found, const Lookout& lookout, Index last,
                           int scan) const {
    if (found.all().empty()) return false;
    const Problem& problem = objective_.problem;
    const Candidate& best = found.all().front();
    const double start = problem.observations.TimeOf(last);
    return best.gain + lookout.least_price - problem.credibilities.first[best.detection] -
                   problem.detection.log_death() >
               tuning::kGoodReport &&
           std::abs(problem.observations.scans[scan].time - start) >
               tuning::kReachBeyondGoodReport *
                   std::abs(problem.observations.TimeOf(best.detection) - start);
  }

  // The most credible that a silence from one scan to another, or beyond, can be.
  double ReportBound(int from, int to) const {
    const Problem& problem = objective_.problem;
    const std::vector<ScanInfo>& scans = problem.observations.scans;
    return problem.detection.clock().IntervalBound(std::abs(scans[to].time - scans[from].time)) +
           problem.detection.Survival(from, to);
  }

  Box GateAt(const State& state, int from, int to, const Slab& slab, double budget) const {
    const std::vector<ScanInfo>& scans = objective_.observations.scans;
    State predicted;
    Box gate;
    objective_.filter.Predict(state, scans[from].step, scans[to].step, predicted);
    objective_.filter.Gate(predicted, RequestFor(slab, budget), gate);
    return gate;
  }

  // Returns false if the box is empty.
  template <class Price>
  bool OfferReports(const State& state, Index last, const Slab& slab, const Box& box, int stride,
                    Price& price, Candidates& found) const {
    if (box.empty()) return false;
    const std::vector<int>& scan_of = objective_.observations.scan_of;
    DetectionIndex::Buffer buffer;
    std::array<Candidate, buffer.size()> gated;
    std::size_t count = 0;
    const Problem& problem = objective_.problem;
    for (const Index next : index_.Find(slab, box, last, buffer)) {
      if ((scan_of[next] - scan_of[last]) * stride <= 0) continue;
      if (std::is_same_v<F, PlanarFilter> || problem.observations.SamePlace(last, next)) {
        OfferExactly(state, last, next, price(next), found);
        continue;
      }
      const double before_fit = problem.detection.BetweenDetections({}, last, next) +
                                problem.credibilities.later[next] - price(next);
      gated[count] = {next, before_fit};
      count += before_fit + problem.credibilities.highest_fit > found.floor() ? 1 : 0;
    }
    if constexpr (!std::is_same_v<F, PlanarFilter>) {
      if (count > 0)
        objective_.filter.AddFits(state, problem.observations.StepOf(last), {gated.data(), count},
                                  found.floor());
    }
    for (const auto& [next, gain] : std::span(gated.data(), count)) found.Offer(next, gain);
    return true;
  }

  template <class Price>
  void FindAmongReports(const State& state, Index last, const Lookout& lookout, Price& price,
                        Candidates& found) const {
    const Problem& problem = objective_.problem;
    const int from = problem.observations.scan_of[last];
    const bool forward = lookout.direction == Direction::kForward;
    const int stride = forward ? 1 : -1;
    const int first = index_.SlabOf(from);
    const int end = std::clamp(first + stride * tuning::kMostSlabsAhead, -1,
                               static_cast<int>(index_.slabs().size()));
    Box last_gate;
    for (int number = first; number != end; number += stride) {
      const Slab& slab = index_.slabs()[number];
      const int near = number == first ? from : forward ? slab.first_scan : slab.last_scan;
      if (std::abs(near - from) > lookout.scans_ahead) return;
      if (IsFarBeyondAGoodOne(found, lookout, last, near)) return;
      if (slab.begin == slab.end) continue;
      if (lookout.Skips(number)) {
        last_gate = {};
        continue;
      }
      const double budget = HighestStep(last, lookout) - found.floor() + ReportBound(from, near);
      // The gate sweeps through the slab, from where the last slab left it.
      Box box = last_gate.empty() ? GateAt(state, from, near, slab, budget) : last_gate;
      last_gate = GateAt(state, from, forward ? slab.last_scan : slab.first_scan, slab, budget);
      box.Include(last_gate);
      if (!OfferReports(state, last, slab, box, stride, price, found)) return;
    }
  }

  const Objective<F>& objective_;
  const DetectionIndex& index_;
};

}  // namespace hindsight::internal

// Finds the detections that could come next on a path.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/filter/objective.h"
#include "core/search/detection_index.h"
#include "core/sensors/repeats.h"

namespace hindsight::internal {

struct Candidate {
  Index detection;
  double gain;  // Of the step to it.
};

// Keeps the best few that are offered, best first. The search stops where none could be kept, so
// what is far behind the best is not wanted either.
class Candidates {
 public:
  static constexpr int kCapacity = 8;
  static constexpr double kBeam = 10;

  Candidates() = default;
  Candidates(int wanted, double least_gain) : wanted_(wanted), floor_(least_gain) {}

  // What an offer has to beat.
  double floor() const { return floor_; }

  void Offer(Index detection, double gain) {
    if (!(gain > floor_)) return;
    int place = count_ < wanted_ ? count_++ : count_ - 1;
    for (; place > 0 && kept_[place - 1].gain < gain; --place) kept_[place] = kept_[place - 1];
    kept_[place] = {detection, gain};
    floor_ = std::max(floor_, count_ == wanted_ ? kept_[count_ - 1].gain : gain - kBeam);
  }

  std::span<const Candidate> all() const {
    return {kept_.data(), static_cast<std::size_t>(count_)};
  }

 private:
  std::array<Candidate, kCapacity> kept_;
  int count_ = 0;
  int wanted_ = 0;
  double floor_ = 0;
};

struct Lookout {
  Direction direction = Direction::kForward;
  int scans_ahead = std::numeric_limits<int>::max();

  // Above 1, missed scans count for more than they cost, in the gains that are offered too.
  double miss_weight = 1;
};

template <Filter F>
class CandidateFinder {
 public:
  using State = typename F::State;

  CandidateFinder(const Objective<F>& objective, const DetectionIndex& index)
      : objective_(objective), index_(index), repeats_(objective.problem) {}

  const Objective<F>& objective() const { return objective_; }
  const DetectionIndex& index() const { return index_; }

  // Offers each step from `last`, whose state this is, less `price(detection)`, which is at least
  // 0. Looks as far ahead as a step could still be kept.
  template <class Price>
  void Find(const State& state, Index last, const Lookout& lookout, Price&& price,
            Candidates& found) const {
    const Index repeat = repeats_.Of(last, lookout.direction);
    const auto price_once = [&](Index detection) {
      return detection == repeat ? kInfinity : price(detection);
    };
    if (repeat != kNone) OfferExactly(state, last, repeat, price(repeat), found);
    if (objective_.problem.detection.asynchronous()) {
      FindAmongReports(state, last, lookout, price_once, found);
    } else {
      FindInScans(state, last, lookout, price_once, found);
    }
  }

 private:
  // Where misses cost nothing, only these end the search.
  static constexpr int kMostSlabsAhead = 256;
  static constexpr double kWidestBudget = 30;

  void OfferExactly(const State& state, Index last, Index next, double price,
                    Candidates& found) const {
    State after;
    if (price < kInfinity) found.Offer(next, objective_.Extend(state, last, next, after) - price);
  }

  template <class Price>
  void FindInScans(const State& state, Index last, const Lookout& lookout, Price& price,
                   Candidates& found) const {
    const Problem& problem = objective_.problem;
    const std::vector<ScanInfo>& scans = problem.observations.scans;
    const int from = problem.observations.scan_of[last];
    const int stride = lookout.direction == Direction::kForward ? 1 : -1;
    const int end = std::clamp(from + stride * (1 + std::min(lookout.scans_ahead, kMostSlabsAhead)),
                               -1, static_cast<int>(scans.size()));
    const Kinematics motion = objective_.filter.MotionOf(state);
    DetectionIndex::Buffer buffer;
    State predicted;
    double missed = 0;
    for (int scan = from + stride; scan != end;
         missed += problem.detection.Miss(motion, from, scan), scan += stride) {
      const double unseen =
          lookout.miss_weight * std::max(missed, problem.detection.Occlusion(from, scan));
      const double budget = problem.credibilities.highest_later + unseen - found.floor();
      if (budget <= 0) return;
      const Slab& slab = index_.slabs()[scan];
      if (slab.begin == slab.end) continue;
      objective_.filter.Predict(state, scans[from].step, scans[scan].step, predicted);
      Box box;
      if (!objective_.filter.Gate(
              predicted, {slab.noise_variance, std::min(budget, kWidestBudget), slab.counts_volume},
              box)) {
        if (problem.sensors.size() == 1) return;  // Another sensor's gate may still be open.
        continue;
      }
      for (const Index next : index_.Find(slab, box, last, buffer)) {
        const double at_best = unseen + problem.credibilities.later[next] - price(next);
        if (at_best > found.floor())
          found.Offer(next, at_best + objective_.filter.Fit(predicted, next));
      }
    }
  }

  // Objects that report seldom keep long intervals credible, and all others would pay for that.
  bool IsFarBeyondAGoodOne(const Candidates& found, Index last, int scan) const {
    constexpr double kGood = 14;  // Over ending the track and starting another.
    if (found.all().empty()) return false;
    const Problem& problem = objective_.problem;
    const Candidate& best = found.all().front();
    const double start = problem.observations.TimeOf(last);
    return best.gain - problem.credibilities.first[best.detection] - problem.detection.log_death() >
               kGood &&
           std::abs(problem.observations.scans[scan].time - start) >
               2.5 * std::abs(problem.observations.TimeOf(best.detection) - start);
  }

  template <class Price>
  void FindAmongReports(const State& state, Index last, const Lookout& lookout, Price& price,
                        Candidates& found) const {
    const Problem& problem = objective_.problem;
    const std::vector<ScanInfo>& scans = problem.observations.scans;
    const int from = problem.observations.scan_of[last];
    const bool forward = lookout.direction == Direction::kForward;
    const int stride = forward ? 1 : -1;
    const int first = index_.SlabOf(from);
    const int end =
        std::clamp(first + stride * kMostSlabsAhead, -1, static_cast<int>(index_.slabs().size()));
    DetectionIndex::Buffer buffer;
    State predicted;
    std::optional<Box> last_gate;
    for (int number = first; number != end; number += stride) {
      const Slab& slab = index_.slabs()[number];
      const int near = number == first ? from : forward ? slab.first_scan : slab.last_scan;
      if (std::abs(near - from) > lookout.scans_ahead) return;
      if (IsFarBeyondAGoodOne(found, last, near)) return;
      const int far = forward ? slab.last_scan : slab.first_scan;
      const double budget =
          problem.credibilities.highest_later - found.floor() +
          problem.detection.clock().IntervalBound(std::abs(scans[near].time - scans[from].time));
      if (slab.begin == slab.end) continue;
      const auto gate_at = [&](int scan) {
        Box gate;
        objective_.filter.Predict(state, scans[from].step, scans[scan].step, predicted);
        objective_.filter.Gate(
            predicted, {slab.noise_variance, std::min(budget, kWidestBudget), slab.counts_volume},
            gate);
        return gate;
      };
      // The gate sweeps through the slab, from where the last slab left it.
      Box box = last_gate ? *last_gate : gate_at(near);
      last_gate = gate_at(far);
      box.Include(*last_gate);
      if (box.empty()) return;
      for (const Index next : index_.Find(slab, box, last, buffer)) {
        if ((problem.observations.scan_of[next] - from) * stride > 0)
          OfferExactly(state, last, next, price(next), found);
      }
    }
  }

  const Objective<F>& objective_;
  const DetectionIndex& index_;
  Repeats repeats_;
};

}  // namespace hindsight::internal

// The HISP move, forwards or backwards: cut a few tracks and let them grow again together.
#pragma once

#include "core/search/automatic/local_moves.h"

namespace hindsight::internal {

template <Filter F>
class Regrowth {
 public:
  // A shoot stops once it is `most_loss` below its best, if a break has not done better by then.
  Regrowth(Workbench<F>& bench, Direction direction, double most_loss = kInfinity)
      : bench_(bench),
        edit_(bench.edit),
        direction_(direction),
        sign_(direction == Direction::kForward ? 1 : -1),
        most_loss_(most_loss) {}

  // Frees up to `length` detections beyond `anchor`. Its track will grow again from there, and any
  // of those growing may rejoin what is left.
  void Cut(Index anchor, const typename F::State& state, int length) {
    Shoot& shoot = shoots_[shoot_count_++];
    shoot.tip = shoot.best_tip = anchor;
    shoot.state = state;
    const Index next = edit_[anchor].Toward(direction_);
    const bool at_a_break = next == kNone ? !edit_[anchor].alone()
                                          : std::abs(bench_.ScanOf(next) - bench_.ScanOf(anchor)) >
                                                1 + std::ssize(bench_.objective.problem.sensors);
    shoot.looks_far = at_a_break || bench_.random.Chance(tuning::kChanceOfLookingFar);
    anchors_[shoot_count_ - 1] = {anchor, length};
  }

  // `theft_price` is charged for taking a detection from a track that was not cut.
  void Grow(double theft_price) {
    theft_price_ = theft_price;
    for (int i = 0; i < shoot_count_; ++i) Release(anchors_[i].first, anchors_[i].second);
    for (int i = 0; i < shoot_count_; ++i) Look(shoots_[i]);
    for (int step = 0; step < tuning::kMostGrowthSteps; ++step) {
      Shoot* earliest = nullptr;
      for (int i = 0; i < shoot_count_; ++i) {
        Shoot& shoot = shoots_[i];
        if (shoot.growing && (earliest == nullptr || sign_ * (shoot.tip - earliest->tip) < 0))
          earliest = &shoot;
      }
      if (earliest == nullptr) break;
      Advance(*earliest);
    }
    for (int i = 0; i < shoot_count_; ++i) Prune(shoots_[i]);
  }

  static constexpr int kMostShoots = 3;

 private:
  static constexpr int kJoinable = 3;
  static constexpr int kCandidates = 4;

  struct Shoot {
    typename F::State state;
    Index tip, best_tip;
    double gain = 0, best_gain = 0;
    int thefts = 0;  // In a row.
    bool growing = true;
    bool looks_far = false;
    Candidates next;
  };

  void Release(Index anchor, int length) {
    Index d = edit_[anchor].Toward(direction_);
    edit_.Join(anchor, kNone, direction_);
    for (; d != kNone && length > 0; --length) {
      const Index following = edit_[d].Toward(direction_);
      edit_.Join(d, kNone, direction_);
      d = following;
    }
    for (int i = 0; d != kNone && i < kJoinable; ++i, d = edit_[d].Toward(direction_))
      joinable_.push_back(d);
  }

  [[gnu::always_inline]] bool Joins(Index d) const {
    const Neighbours& around = edit_[d];
    if (around.alone()) return false;
    bool joins = around.Toward(Opposite(direction_)) == kNone;
    for (const Index each : joinable_) joins |= each == d;
    return joins;
  }

  [[gnu::always_inline]] double Price(Index d) const {
    if (!bench_.banned.empty() && std::ranges::binary_search(bench_.banned, d)) return kInfinity;
    for (int i = 0; i < shoot_count_; ++i) {
      if (d == shoots_[i].tip || d == anchors_[i].first) return kInfinity;
    }
    const double alone = bench_.association.LoneGain(d);
    if (edit_[d].alone() || Joins(d)) return alone;
    return edit_.Touches(d) ? kInfinity : alone + theft_price_;
  }

  double LeastWorth(const Shoot& shoot) const {
    return std::max(bench_.LeastStepGain(shoot.tip) - bench_.association.LoneGain(shoot.tip),
                    -most_loss_);
  }

  void Look(Shoot& shoot) {
    const double spent = shoot.best_gain - shoot.gain;
    shoot.next = Candidates(kCandidates, LeastWorth(shoot) + spent, tuning::kRegrowthBeam);
    bench_.finder.Find(
        shoot.state, shoot.tip,
        {.direction = direction_,
         .bridges_occlusions = std::exchange(shoot.looks_far, false),
         .least_price = bench_.association.LoneGain(shoot.tip),
         .likely = bench_.association.links()[shoot.tip].Toward(direction_)},
        [&](Index d) { return Price(d); }, shoot.next);
  }

  double Worth(const Shoot& shoot, const Candidate& candidate) const {
    const int skipped = std::abs(bench_.ScanOf(candidate.detection) - bench_.ScanOf(shoot.tip)) - 1;
    return candidate.gain - bench_.pace * std::min(skipped, 3) +
           (Joins(candidate.detection) ? tuning::kJoiningBonus : 0);
  }

  // What the other shoots would lose without this detection: HISP's leave-one-out term.
  double LossToOthers(const Shoot& shoot, Index detection) const {
    double loss = 0;
    for (int i = 0; i < shoot_count_; ++i) {
      const Shoot& other = shoots_[i];
      if (&other == &shoot || !other.growing) continue;
      double with = -kInfinity;
      double without = LeastWorth(other);
      for (const Candidate& candidate : other.next.all()) {
        double& best = candidate.detection == detection ? with : without;
        best = std::max(best, Worth(other, candidate));
      }
      loss += std::max(0.0, with - without);
    }
    return loss;
  }

  void Advance(Shoot& shoot) {
    Index drawn = kNone;
    WeightedDraw draw;
    for (const Candidate& candidate : shoot.next.all()) {
      if (Price(candidate.detection) == kInfinity) continue;
      const double weight = Worth(shoot, candidate) - LossToOthers(shoot, candidate.detection);
      if (draw.Offer(weight, bench_.random)) drawn = candidate.detection;
    }
    shoot.growing = drawn != kNone && !Joins(drawn);
    if (drawn == kNone) return;
    if (!shoot.growing) return Rejoin(shoot, drawn);
    shoot.thefts = edit_[drawn].alone() ? 0 : shoot.thefts + 1;
    shoot.growing = shoot.thefts <= tuning::kMostTheftsInARow;
    if (!shoot.growing) return;
    const double price = Price(drawn);
    edit_.Remove(drawn);
    edit_.Join(shoot.tip, drawn, direction_);
    shoot.gain += bench_.objective.Extend(shoot.state, shoot.tip, drawn, shoot.state) - price;
    shoot.tip = drawn;
    if (shoot.gain > shoot.best_gain - 0.5)
      std::tie(shoot.best_gain, shoot.best_tip) =
          std::pair(std::max(shoot.gain, shoot.best_gain), drawn);
    Look(shoot);
  }

  void Rejoin(Shoot& shoot, Index stub) {
    const Index skipped = edit_[stub].Toward(Opposite(direction_));
    edit_.Join(shoot.tip, stub, direction_);
    if (skipped != kNone) edit_.Dissolve(skipped);
    // Its place is taken, and so is that of the rest of the stub.
    for (Index d = stub, i = 0; d != kNone && i < kJoinable; d = edit_[d].Toward(direction_), ++i) {
      joinable_.erase(std::remove(joinable_.begin(), joinable_.end(), d), joinable_.end());
    }
    shoot.best_tip = shoot.tip;
  }

  // Cuts back the growth beyond a shoot's best point.
  void Prune(Shoot& shoot) {
    if (shoot.best_tip == shoot.tip) return;
    const Index excess = edit_[shoot.best_tip].Toward(direction_);
    if (excess == kNone) return;
    edit_.Join(shoot.best_tip, kNone, direction_);
    edit_.Dissolve(excess);
  }

  Workbench<F>& bench_;
  Edit& edit_;
  Direction direction_;
  int sign_;
  double most_loss_;
  std::array<Shoot, kMostShoots> shoots_;
  std::array<std::pair<Index, int>, kMostShoots> anchors_;
  int shoot_count_ = 0;
  absl::InlinedVector<Index, kMostShoots * kJoinable> joinable_;
  double theft_price_ = kInfinity;
};

template <Filter F>
double DrawTheftPrice(Workbench<F>& bench, Index focus) {
  if (!bench.random.Chance(bench.mix.theft)) return kInfinity;
  return bench.random.Uniform() * tuning::kDearestTheft *
         std::max(0.0, bench.objective.problem.credibilities.later[focus] -
                           bench.association.LoneGain(focus));
}

// Regrows the focus's track, and perhaps one or two that pass near it.
template <Filter F>
void ProposeRegrowth(Workbench<F>& bench, Index focus, Direction direction) {
  Regrowth<F> regrowth(bench, direction);
  const int length = 1 + bench.random.Below(tuning::kLongestCut);
  absl::InlinedVector<Index, Regrowth<F>::kMostShoots> anchors = {focus};
  std::array<typename F::State, Regrowth<F>::kMostShoots> states;
  bench.StateAt(focus, direction, states[0]);
  Index rival = DrawRival(bench, focus, states[0], direction);
  // With nothing else in reach it seldom grows differently, which only a cheap filter can afford.
  if (rival == kNone && !std::is_same_v<F, PlanarFilter>) return;
  while (anchors.size() < Regrowth<F>::kMostShoots &&
         bench.random.Chance(bench.mix.another_track)) {
    if (anchors.size() > 1)
      rival = DrawRival(bench, anchors.back(), states[anchors.size() - 1], direction);
    if (rival == kNone || bench.edit[rival].alone()) break;
    const bool forward = direction == Direction::kForward;
    const Neighbours around = bench.edit.Around(rival, bench.ScanOf(focus) + (forward ? 1 : 0));
    Index anchor = around.Toward(Opposite(direction));
    if (anchor == kNone) anchor = around.Toward(direction);
    if (std::find(anchors.begin(), anchors.end(), anchor) != anchors.end()) break;
    bench.StateAt(anchor, direction, states[anchors.size()]);
    anchors.push_back(anchor);
  }
  for (std::size_t i = 0; i < anchors.size(); ++i) regrowth.Cut(anchors[i], states[i], length);
  regrowth.Grow(DrawTheftPrice(bench, focus));
}

// Grows a track both ways from an unlinked detection.
template <Filter F>
void ProposeBirth(Workbench<F>& bench, Index focus, Direction direction) {
  const double most_loss =
      bench.objective.problem.HasPapersObjective() ? tuning::kMostLossOfNewborn : kInfinity;
  for (const Direction way : {direction, Opposite(direction)}) {
    Regrowth<F> regrowth(bench, way, most_loss);
    typename F::State state;
    bench.StateAt(focus, way, state);
    regrowth.Cut(focus, state, 0);
    regrowth.Grow(DrawTheftPrice(bench, focus));
    if (bench.edit[focus].alone()) return;
  }
}

}  // namespace hindsight::internal

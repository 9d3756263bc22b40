// Joins the end of one path to the start of another, across a long gap or an abrupt change.
#pragma once

#include "core/base/matching.h"
#include "core/base/run_control.h"
#include "core/search/candidate_finder.h"

namespace hindsight::internal {

// A filter cannot see that a new track will go on, and so that joining it saves a birth. Here both
// sides are known, and only the ends of tracks look far ahead.
template <Filter F>
class Stitcher {
 public:
  Stitcher(const CandidateFinder<F>& finder, const Paths& paths)
      : finder_(finder),
        objective_(finder.objective()),
        paths_(paths),
        starting_(objective_.observations.size(), kNone),
        has_start_(finder.index().slabs().size()) {
    for (int p = 0; p < std::ssize(paths); ++p) {
      starting_[paths[p].front()] = p;
      has_start_[finder.index().SlabOf(objective_.observations.scan_of[paths[p].front()])] = 1;
    }
  }

  Paths Run(RunControl& run) const {
    std::vector<std::vector<WeightedPair>> by_path(paths_.size());
    run.ForEach(static_cast<int>(paths_.size()), 2, [&](int p, int) {
      if (!run.Interrupted()) by_path[p] = ListJoins(p);
    });
    std::vector<WeightedPair> joins;
    for (const std::vector<WeightedPair>& own : by_path)
      joins.insert(joins.end(), own.begin(), own.end());
    std::vector<int> next(paths_.size(), kNone);
    std::vector<bool> follows(paths_.size());
    for (const WeightedPair& join : HeaviestMatching(std::move(joins))) {
      next[join.left] = join.right;
      follows[join.right] = true;
    }
    Paths stitched;
    for (int first = 0; first < std::ssize(paths_); ++first) {
      if (follows[first]) continue;
      Path& path = stitched.emplace_back();
      for (int p = first; p != kNone; p = next[p])
        path.insert(path.end(), paths_[p].begin(), paths_[p].end());
    }
    return stitched;
  }

 private:
  using State = typename F::State;

  // Of the steps after the first of these detections, from `state`, which is at that one.
  double Follow(std::span<const Index> detections, State& state) const {
    double gain = 0;
    for (std::size_t i = 1; i < detections.size(); ++i)
      gain += objective_.Extend(state, detections[i - 1], detections[i], state);
    return gain;
  }

  static std::span<const Index> Head(const Path& path, std::size_t length) {
    return std::span(path).first(std::min(path.size(), length));
  }
  static std::span<const Index> Tail(const Path& path, std::size_t length) {
    return std::span(path).last(std::min(path.size(), length));
  }

  double GainOfSharingAttributes(const Path& early, const Path& late) const {
    const Attributes& attributes = objective_.problem.attributes;
    if (!attributes.present()) return 0;
    const auto tail = Tail(early, tuning::kFurthestEffect / 2);
    const auto head = Head(late, tuning::kFurthestEffect / 2);
    Path both(tail.begin(), tail.end());
    both.insert(both.end(), head.begin(), head.end());
    return attributes.Gain(both) - attributes.Gain(tail) - attributes.Gain(head);
  }

  std::vector<WeightedPair> ListJoins(int p) const {
    const Problem& problem = objective_.problem;
    const auto tail = Tail(paths_[p], 2 * tuning::kLongLook);
    const Index last = tail.back();
    State end;
    objective_.Begin(tail.front(), end);
    Follow(tail, end);
    const double ending = objective_.End(end, last);
    Candidates starts(tuning::kRivals,
                      ending - tuning::kStitchingLeeway - problem.attributes.highest_gain());
    finder_.Find(
        end, last,
        {.least_price = problem.credibilities.first[last] - tuning::kStitchingLeeway,
         .worth_a_look = has_start_},
        [&](Index d) { return starting_[d] == kNone ? kInfinity : problem.credibilities.first[d]; },
        starts);
    std::vector<WeightedPair> joins;
    for (const Candidate& start : starts.all()) {
      const int other = starting_[start.detection];
      const auto head = Head(paths_[other], tuning::kRunUp);
      State state;
      double gain = GainOfSharingAttributes(paths_[p], paths_[other]) - ending;
      gain += objective_.Extend(end, last, head.front(), state);
      gain += Follow(head, state);
      gain -= objective_.Begin(head.front(), state);
      gain -= Follow(head, state);
      joins.push_back({p, other, gain});
    }
    return joins;
  }

  const CandidateFinder<F>& finder_;
  const Objective<F>& objective_;
  const Paths& paths_;
  std::vector<int> starting_;    // By detection: the path that starts there.
  std::vector<char> has_start_;  // By slab.
};

}  // namespace hindsight::internal

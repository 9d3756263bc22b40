#include "core/search/exact/neighbours/consistency.h"

#include <numeric>

namespace hindsight::internal::exact {
namespace {

constexpr int kDetectionsPerPoll = 1024;

}  // namespace

Consistency::Consistency(StepFinder& finder, double threshold, RunControl& run) {
  FindSuccessors(finder, threshold, run);
  if (!run.Interrupted()) ListPredecessors(run);
}

double Consistency::Of(Index last, Index next) const {
  for (const Neighbour& neighbour : After(last)) {
    if (neighbour.detection == next) return neighbour.consistency;
  }
  return 0;
}

void Consistency::FindSuccessors(StepFinder& finder, double threshold, RunControl& run) {
  const Problem& problem = finder.problem();
  const Index size = problem.observations.size();
  // The gain of a step whose consistency is 1.
  const auto full_gain = [&](Index d) {
    return problem.noise[d].counts_volume ? 0 : problem.credibilities.later[d];
  };
  double least_full_gain = kInfinity;
  for (Index d = 0; d < size; ++d) least_full_gain = std::min(least_full_gain, full_gain(d));

  after_.reserve(static_cast<std::size_t>(size) * kMostNeighbours);  // Copying later would stall.
  after_begin_.reserve(size + 1);
  after_begin_.push_back(0);
  const double log_threshold = std::log(threshold);
  const auto any = [](Index) { return true; };
  std::vector<Step> found, kept;  // In `kept`, a gain is a log consistency.
  for (Index d = 0; d < size; ++d) {
    if (d % kDetectionsPerPoll == 0 && run.Interrupted()) return;
    finder.bank().Begin(0, d);
    StepFinder::Cursor cursor = finder.From(0, d);
    double floor = log_threshold;
    for (kept.clear(); finder.Next(cursor, floor + least_full_gain, any, found); found.clear()) {
      for (const auto [next, gain] : found) {
        if (gain - full_gain(next) > floor) kept.push_back({next, gain - full_gain(next)});
      }
      if (kept.size() <= kMostNeighbours) continue;
      std::ranges::nth_element(kept, kept.begin() + kMostNeighbours - 1, std::greater(),
                               &Step::gain);
      kept.resize(kMostNeighbours);
      floor = kept.back().gain;
    }
    std::ranges::sort(kept, {}, &Step::detection);
    for (const auto [next, log_consistency] : kept) {
      constexpr double kLeastInFloat = -80;
      after_.push_back(
          {next, static_cast<float>(std::exp(std::clamp(log_consistency, kLeastInFloat, 0.0)))});
    }
    after_begin_.push_back(after_.size());
  }
}

void Consistency::ListPredecessors(RunControl& run) {
  const auto size = static_cast<Index>(after_begin_.size() - 1);
  const auto for_each_detection = [&](const auto& visit) {
    for (Index d = 0; d < size; ++d) {
      if (d % kDetectionsPerPoll == 0 && run.Interrupted()) return;
      visit(d);
    }
  };
  before_begin_.resize(size + 1);
  for_each_detection([&](Index d) {
    for (const Neighbour& next : After(d)) ++before_begin_[next.detection];
  });
  // Each entry is the end of its list, until filling that backwards has made it the beginning.
  std::partial_sum(before_begin_.begin(), before_begin_.end(), before_begin_.begin());
  before_.reserve(after_.size());
  for_each_detection([&](Index d) { before_.resize(before_begin_[d]); });
  for_each_detection([&](Index d) {
    for (const Neighbour& next : After(d)) {
      before_[--before_begin_[next.detection]] = {d, next.consistency};
    }
  });
  for_each_detection([&](Index d) {
    Neighbour* begin = before_.data() + before_begin_[d];
    Neighbour* end = before_.data() + before_begin_[d + 1];
    if (end - begin <= kMostNeighbours) return;
    std::ranges::nth_element(begin, begin + kMostNeighbours, end, std::greater(),
                             &Neighbour::consistency);
  });
}

}  // namespace hindsight::internal::exact

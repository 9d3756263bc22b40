#include "core/search/automatic/active_set.h"

#include <algorithm>
#include <span>

#include "core/search/tuning.h"

namespace hindsight::internal {
namespace {

constexpr int kSpread = 2;  // Detections along a track.
constexpr std::size_t kLargestBlock = 8192;

void SplitIntoBlocks(const Observations& observations, std::span<Index> detections, int axis,
                     std::vector<std::vector<Index>>& blocks) {
  if (detections.size() <= kLargestBlock) {
    std::sort(detections.begin(), detections.end());
    blocks.emplace_back(detections.begin(), detections.end());
    return;
  }
  const std::size_t half = detections.size() / 2;
  std::nth_element(detections.begin(), detections.begin() + half, detections.end(),
                   [&](Index a, Index b) {
                     return std::pair(observations.position[a][axis], a) <
                            std::pair(observations.position[b][axis], b);
                   });
  SplitIntoBlocks(observations, detections.first(half), 1 - axis, blocks);
  SplitIntoBlocks(observations, detections.subspan(half), 1 - axis, blocks);
}

}  // namespace

void ActiveSet::Add(const std::vector<Index>& detections) {
  for (const Index d : detections) marks_[d].wanted_until = cycle_ + patience_;
}

std::vector<std::vector<Index>> ActiveSet::NextCycle() {
  ++cycle_;
  std::vector<Index> wanted;
  for (Index d = 0; d < std::ssize(marks_); ++d) {
    if (marks_[d].wanted_until >= cycle_) wanted.push_back(d);
  }
  std::vector<std::vector<Index>> blocks;
  if (!wanted.empty()) SplitIntoBlocks(observations_, wanted, 1, blocks);
  return blocks;
}

void ActiveSet::Improved(const std::vector<LinkChange>& part) {
  Spread(part, {static_cast<std::int16_t>(cycle_), static_cast<std::int16_t>(cycle_ + patience_)});
}

void ActiveSet::KeepOnlyImproved() {
  for (Mark& mark : marks_) {
    if (mark.improved_in < cycle_) mark.wanted_until = 0;
  }
}

void ActiveSet::Undone(const std::vector<LinkChange>& part) {
  if (std::ssize(part) < tuning::kLeastChangesOfTangle) return;
  std::int16_t improved_in = 0;
  for (const LinkChange& change : part)
    improved_in = std::max(improved_in, marks_[change.detection].improved_in);
  const int until = std::min<int>(cycle_ + patience_, improved_in + tuning::kPatienceInTangles);
  Spread(part, {improved_in, static_cast<std::int16_t>(until)});
}

void ActiveSet::Spread(const std::vector<LinkChange>& part, Mark mark) {
  for (const LinkChange& change : part) {
    for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
      Index d = change.detection;
      for (int step = 0; d != kNone && step <= kSpread; d = links_[d].Toward(direction), ++step) {
        marks_[d] = {std::max(marks_[d].improved_in, mark.improved_in),
                     std::max(marks_[d].wanted_until, mark.wanted_until)};
      }
    }
  }
}

}  // namespace hindsight::internal

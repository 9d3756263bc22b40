#include "core/sensors/overlap.h"

#include <vector>

namespace hindsight::internal {
namespace {

double CommonLength(const Point& a, const Point& b, int axis) {
  const double reach = (a[axis + 2] + b[axis + 2]) / 2 - std::abs(a[axis] - b[axis]);
  return std::clamp(reach, 0.0, std::min(a[axis + 2], b[axis + 2]));
}

}  // namespace

double CommonArea(const Point& a, const Point& b) {
  return CommonLength(a, b, 0) * CommonLength(a, b, 1);
}

void MeasureOverlaps(Observations& observations) {
  constexpr std::size_t kMostCompared = 100;  // Bounds the work in a heap of boxes.
  if (observations.frame != Frame::kImage) return;
  const std::vector<Point>& boxes = observations.position;
  std::vector<Details>& details = observations.details;
  // What is in front is seen better, so a box with a lower score covers nothing.
  const auto cover = [&](Index under, Index over, double area) {
    if (details[over].score < details[under].score) return;
    details[under].covered = std::max(
        details[under].covered, static_cast<float>(area / (boxes[under][2] * boxes[under][3])));
  };
  std::vector<std::pair<double, Index>> by_left;
  for (const ScanInfo& scan : observations.scans) {
    by_left.clear();
    for (Index d = scan.begin; d < scan.end; ++d) {
      details[d].covered = 0;
      by_left.emplace_back(boxes[d][0] - boxes[d][2] / 2, d);
    }
    std::ranges::sort(by_left);
    for (std::size_t i = 0; i < by_left.size(); ++i) {
      const auto [left, a] = by_left[i];
      const std::size_t end = std::min(i + 1 + kMostCompared, by_left.size());
      for (std::size_t j = i + 1; j < end && by_left[j].first < left + boxes[a][2]; ++j) {
        const Index b = by_left[j].second;
        const double area = CommonArea(boxes[a], boxes[b]);
        if (!(area > 0)) continue;
        cover(a, b, area);
        cover(b, a, area);
      }
    }
  }
}

}  // namespace hindsight::internal

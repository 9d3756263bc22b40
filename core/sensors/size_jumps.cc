#include "core/sensors/size_jumps.h"

#include "core/sensors/overlap.h"

namespace hindsight::internal {

std::vector<double> FindSizeJumps(const Observations& observations, const Paths& paths,
                                  double area) {
  constexpr std::size_t kLeastDetections = 5;
  constexpr int kMostScansLater = 3;
  constexpr double kLeastShareInside = 0.7;
  constexpr double kLeastRatioOfAreas = 1.2;
  constexpr double kMostRatioOfAreas = 5;  // Beyond that, it is likelier one object behind another.
  constexpr double kTimesChance = 20;
  if (observations.frame != Frame::kImage) return {};
  std::vector<Index> starts;
  std::vector<Index> ends;
  for (const Path& path : paths) {
    if (path.size() < kLeastDetections) continue;
    if (observations.scan_of[path.front()] >= kMostScansLater) starts.push_back(path.front());
    if (observations.scan_of[path.back()] + kMostScansLater < observations.scan_count())
      ends.push_back(path.back());
  }
  std::ranges::sort(starts);
  std::vector<double> jumps;
  double area_of_ends = 0;
  for (const Index end : ends) {
    const Point& before = observations.position[end];
    area_of_ends += before[2] * before[3];
    const Index beyond = observations.scans[observations.scan_of[end] + kMostScansLater].end;
    for (auto start = std::ranges::lower_bound(starts, observations.ScanOf(end).end);
         start != starts.end() && *start < beyond; ++start) {
      const Point& after = observations.position[*start];
      const auto [small, large] = std::minmax({before[2] * before[3], after[2] * after[3]});
      if (large > kLeastRatioOfAreas * small && large < kMostRatioOfAreas * small &&
          CommonArea(before, after) > kLeastShareInside * small)
        jumps.push_back(std::hypot(after[2] - before[2], after[3] - before[3]) /
                        std::numbers::sqrt2);
    }
  }
  const double by_chance = area_of_ends / area * static_cast<double>(starts.size()) *
                           kMostScansLater / observations.scan_count();
  if (static_cast<double>(jumps.size()) < kTimesChance * by_chance) return {};
  return jumps;
}

}  // namespace hindsight::internal

#include "core/estimation/detection_chances.h"

namespace hindsight::internal {

bool WasOccluded(const Problem& problem, Index before, Index after) {
  const int from = problem.observations.scan_of[before];
  const int to = problem.observations.scan_of[after];
  const Point& place = problem.observations.position[before];
  return to > from + 1 && problem.detection.Occlusion(from, to) >
                              problem.detection.MissesBetween({place[0], place[1], 0, 0}, from, to);
}

void ForEachChance(const Problem& problem, const Paths& paths,
                   absl::FunctionRef<void(int scan, const Point& place, bool seen)> visit) {
  const Observations& observations = problem.observations;
  for (const Path& path : paths) {
    // A bearing does not say where the object was, so the nearest positions stand in for it.
    std::size_t before = 0;
    std::size_t after = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
      if (!observations.IsBearing(path[i - 1])) before = i - 1;
      for (after = std::max(after, i); after < path.size() && observations.IsBearing(path[after]);)
        ++after;
      if (WasOccluded(problem, path[i - 1], path[i])) continue;
      const Index early = path[before];
      const Index late = after < path.size() ? path[after] : early;
      const Point& from = observations.position[early];
      const Point& to = observations.position[late];
      const double span = observations.TimeOf(late) - observations.TimeOf(early);
      const int last = observations.scan_of[path[i]];
      for (int scan = observations.scan_of[path[i - 1]] + 1; scan <= last; ++scan) {
        const double along =
            span > 0 ? (observations.scans[scan].time - observations.TimeOf(early)) / span : 0;
        visit(scan, {from[0] + along * (to[0] - from[0]), from[1] + along * (to[1] - from[1])},
              scan == last);
      }
    }
  }
}

}  // namespace hindsight::internal

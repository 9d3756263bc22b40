#include "core/sensors/selection.h"

#include <numeric>

#include "core/base/random.h"
#include "core/base/statistics.h"

namespace hindsight::internal {

Observations Select(const Observations& all, const std::vector<Index>& kept, int first_scan,
                    int end_scan) {
  Observations part{.frame = all.frame,
                    .dimensions = all.dimensions,
                    .projection = all.projection,
                    .sensors = all.sensors};
  part.typical_height = all.typical_height;
  part.height_spread = all.height_spread;
  const int first_step = all.scans[first_scan].step;
  part.step_times.assign(all.step_times.begin() + first_step,
                         all.step_times.begin() + all.scans[end_scan - 1].step + 1);
  auto next = kept.begin();
  for (int scan = first_scan; scan < end_scan; ++scan) {
    ScanInfo info = all.scans[scan];
    info.step -= first_step;
    info.begin = part.size();
    for (; next != kept.end() && all.scan_of[*next] == scan; ++next) {
      part.source.push_back(all.source[*next]);
      part.id.push_back(all.id[*next]);
      part.scan_of.push_back(scan - first_scan);
      part.position.push_back(all.position[*next]);
      if (!all.score_log_odds.empty()) part.score_log_odds.push_back(all.score_log_odds[*next]);
    }
    info.end = part.size();
    part.scans.push_back(info);
  }
  return part;
}

Observations SelectMiddle(const Observations& all, Index most) {
  // Fewer scans than this would show too little of how objects move.
  const int least_scans = 40 * static_cast<int>(std::min<std::size_t>(all.sensors.size(), 8));
  int first = all.scan_of[all.size() / 2];
  int end = first + 1;
  while ((first > 0 || end < all.scan_count()) &&
         (end - first < least_scans || all.scans[end - 1].end - all.scans[first].begin < most)) {
    first = std::max(first - 1, 0);
    end = std::min(end + 1, all.scan_count());
  }
  std::vector<Index> kept(all.scans[end - 1].end - all.scans[first].begin);
  std::iota(kept.begin(), kept.end(), all.scans[first].begin);
  const double share = std::sqrt(static_cast<double>(most) / kept.size());
  for (int axis = 0; axis < 2 && share < 0.9; ++axis) {
    std::vector<double> values;
    values.reserve(kept.size());
    for (const Index d : kept) values.push_back(all.position[d][axis]);
    const double low = Quantile(values, (1 - share) / 2);
    const double high = Quantile(values, (1 + share) / 2);
    std::erase_if(
        kept, [&](Index d) { return all.position[d][axis] < low || all.position[d][axis] > high; });
  }
  return Select(all, kept, first, end);
}

PathSample SamplePaths(const Observations& all, const Paths& paths, Index most) {
  constexpr std::ptrdiff_t kPiece = 60;
  Paths pieces;
  for (const Path& path : paths) {
    const std::ptrdiff_t count = (std::ssize(path) + kPiece - 1) / kPiece;
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      pieces.emplace_back(path.begin() + i * std::ssize(path) / count,
                          path.begin() + (i + 1) * std::ssize(path) / count);
    }
  }
  std::ranges::sort(pieces, {}, [](const Path& piece) { return Random::Mix(piece.front()); });
  PathSample sample;
  std::vector<Index> kept;
  for (Path& piece : pieces) {
    if (std::ssize(kept) >= most) break;
    kept.insert(kept.end(), piece.begin(), piece.end());
    sample.paths.push_back(std::move(piece));
  }
  std::sort(kept.begin(), kept.end());
  for (Path& path : sample.paths) {
    for (Index& d : path) d = static_cast<Index>(std::ranges::lower_bound(kept, d) - kept.begin());
  }
  sample.observations = Select(all, kept, 0, all.scan_count());
  return sample;
}

}  // namespace hindsight::internal

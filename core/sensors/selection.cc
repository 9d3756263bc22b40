#include "core/sensors/selection.h"

#include <numeric>

#include "core/base/check.h"
#include "core/base/random.h"
#include "core/base/statistics.h"

namespace hindsight::internal {

Observations Select(const Observations& all, const std::vector<Index>& kept, int first_scan,
                    int end_scan) {
  Observations part{.frame = all.frame,
                    .dimensions = all.dimensions,
                    .projection = all.projection,
                    .sensors = all.sensors,
                    .members = all.members,
                    .catalogue = all.catalogue,
                    .typical_height = all.typical_height,
                    .height_spread = all.height_spread,
                    .anchor_drop = all.anchor_drop};
  const int first_step = all.scans[first_scan].step;
  const auto times = all.timeline.times().begin();
  part.timeline = Timeline({times + first_step, times + all.scans[end_scan - 1].step + 1});
  part.scans.reserve(end_scan - first_scan);
  part.source.reserve(kept.size());
  part.id.reserve(kept.size());
  part.scan_of.reserve(kept.size());
  part.position.reserve(kept.size());
  part.details.reserve(all.details.empty() ? 0 : kept.size());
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
      if (!all.details.empty()) part.details.push_back(all.details[*next]);
    }
    info.end = part.size();
    part.scans.push_back(info);
  }
  HINDSIGHT_CHECK(next == kept.end());
  return part;
}

Observations SelectIf(const Observations& all, absl::FunctionRef<bool(Index)> keeps) {
  std::vector<Index> kept;
  for (Index d = 0; d < all.size(); ++d) {
    if (keeps(d)) kept.push_back(d);
  }
  return Select(all, kept, 0, all.scan_count());
}

Observations SelectMiddle(const Observations& all, Index most, int least_scans) {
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

Paths CutIntoPieces(const Paths& paths, int length, Index most) {
  Paths pieces;
  for (const Path& path : paths) {
    const std::ptrdiff_t count = (std::ssize(path) + length - 1) / length;
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      pieces.emplace_back(path.begin() + i * std::ssize(path) / count,
                          path.begin() + (i + 1) * std::ssize(path) / count);
    }
  }
  std::ranges::sort(pieces, {}, [](const Path& piece) { return Random::Mix(piece.front()); });
  auto end = pieces.begin();
  for (Index count = 0; end != pieces.end() && count < most; ++end)
    count += static_cast<Index>(end->size());
  pieces.erase(end, pieces.end());
  return pieces;
}

PathSample SelectPaths(const Observations& all, Paths paths) {
  PathSample sample{.paths = std::move(paths)};
  std::vector<Index> place(all.size(), kNone);
  for (const Path& path : sample.paths) {
    for (const Index d : path) place[d] = 0;
  }
  std::vector<Index> kept;
  for (Index d = 0; d < all.size(); ++d) {
    if (place[d] == kNone) continue;
    place[d] = static_cast<Index>(kept.size());
    kept.push_back(d);
  }
  for (Path& path : sample.paths) {
    for (Index& d : path) d = place[d];
  }
  sample.observations = Select(all, kept, 0, all.scan_count());
  return sample;
}

}  // namespace hindsight::internal

#include "core/search/stretches.h"

#include <algorithm>
#include <bit>

namespace hindsight::internal {

std::vector<int> CutIntoStretches(std::span<const Slab> slabs) {
  constexpr Index kLeastToHalve = 3000;
  constexpr Index kLeastDetectionsEach = 4000;  // If there are more than two.
  constexpr int kLeastSlabs = 12 * kStretchOverlap;
  constexpr int kMostStretches = 16;
  const int count = static_cast<int>(slabs.size());
  const Index detections = slabs.empty() ? 0 : slabs.back().end;
  const int wanted =
      std::max(detections / kLeastDetectionsEach, detections < kLeastToHalve ? 1 : 2);
  const int stretches = static_cast<int>(std::bit_floor<unsigned>(
      std::clamp(std::min(wanted, count / kLeastSlabs), 1, kMostStretches)));
  std::vector<int> cuts = {0};
  for (int i = 1; i < stretches; ++i) {
    const std::int64_t share = std::int64_t{detections} * i / stretches;
    const auto even = std::ranges::lower_bound(slabs, share, {}, &Slab::begin) - slabs.begin();
    cuts.push_back(std::clamp(static_cast<int>(even), cuts.back() + kLeastSlabs,
                              count - (stretches - i) * kLeastSlabs));
  }
  cuts.push_back(count);
  return cuts;
}

}  // namespace hindsight::internal

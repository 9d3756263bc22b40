#include "core/base/statistics.h"

#include <utility>

namespace hindsight::internal {

// Most of std::nth_element's time goes on branches that it cannot predict. So the range is first
// narrowed by partitions that have none, for as long as they do well.
double Quantile(std::vector<double>& values, double share) {
  constexpr int kMostPartitions = 24;
  constexpr std::ptrdiff_t kFew = 4;
  auto begin = values.begin();
  auto end = values.end();
  const auto place =
      begin + std::min(std::ssize(values) - 1, static_cast<std::ptrdiff_t>(share * values.size()));
  for (int round = 0; round < kMostPartitions && end - begin > kFew; ++round) {
    const auto [low, high] = std::minmax(*begin, end[-1]);
    const double pivot = std::max(low, std::min(begin[(end - begin) / 2], high));
    auto split = begin;
    for (auto each = begin; each != end; ++each) {
      const double value = std::exchange(*each, *split);
      *split = value;
      split += static_cast<std::ptrdiff_t>(value < pivot);
    }
    if (split == begin) break;
    (place < split ? end : begin) = split;
  }
  std::nth_element(begin, place, end);
  return *place;
}

}  // namespace hindsight::internal

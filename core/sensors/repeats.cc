#include "core/sensors/repeats.h"

#include "absl/container/flat_hash_map.h"

namespace hindsight::internal {

Repeats::Repeats(const Observations& observations)
    : later_(observations.size(), kNone), earlier_(later_) {
  absl::flat_hash_map<std::pair<double, double>, Index> latest_at;
  latest_at.reserve(observations.size());
  for (Index d = 0; d < observations.size(); ++d) {
    const Point& position = observations.position[d];
    Index& latest = latest_at.try_emplace({position[0], position[1]}, d).first->second;
    if (observations.scan_of[latest] == observations.scan_of[d]) continue;
    later_[latest] = d;
    earlier_[d] = latest;
    latest = d;
  }
}

}  // namespace hindsight::internal

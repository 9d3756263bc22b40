// How much more often a covered box goes unseen than one in the open.
#include <numeric>

#include "core/estimation/components/components.h"
#include "core/sensors/overlap.h"

namespace hindsight::internal {
namespace {

// Returns their Ockham price.
double CountScales(const Estimate& estimate, std::vector<double>& scales) {
  constexpr std::size_t kSteps = 5;
  constexpr double kPriorEnds = 2;  // One gap.
  const Observations& observations = estimate.observations();
  // By step of overlap: the ends of all links, and of those that span a gap.
  std::array<double, kSteps> ends{};
  std::array<double, kSteps> gap_ends{};
  for (const Path& path : estimate.paths) {
    for (std::size_t i = 1; i < path.size(); ++i) {
      const bool gap = observations.scan_of[path[i]] > observations.scan_of[path[i - 1]] + 1;
      for (const Index d : {path[i - 1], path[i]}) {
        const std::size_t step = OverlapStep(observations.details[d], kSteps);
        ++ends[step];
        gap_ends[step] += gap ? 1 : 0;
      }
    }
  }
  const double rate = std::reduce(gap_ends.begin(), gap_ends.end()) /
                      std::max(std::reduce(ends.begin(), ends.end()), 1.0);
  double price = 0;
  scales.resize(kSteps);
  for (std::size_t step = 0; step < kSteps; ++step) {
    scales[step] = (gap_ends[step] + kPriorEnds) / (rate * ends[step] + kPriorEnds);
    price += PriceOfRate(gap_ends[step] / kPriorEnds);
  }
  return price;
}

bool OverlapsAreFree(const Setting& setting, const Estimate& estimate) {
  const Observations& observations = estimate.observations();
  return CanUseOverlaps(observations, estimate.model) &&
         setting.given.overlap_miss_scales.empty() &&
         !setting.given.sensors.at(observations.sensors[0].name).miss_credibility;
}

class OverlapsFit : public Component {
 public:
  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    if (model.overlap_miss_scales.empty() || !OverlapsAreFree(setting, estimate)) return 0;
    return -CountScales(estimate, model.overlap_miss_scales);
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    if (!estimate.model.overlap_miss_scales.empty() || !OverlapsAreFree(setting, estimate))
      return {};
    Model other = estimate.model;
    CountScales(estimate, other.overlap_miss_scales);
    return {{other}};
  }
};

}  // namespace

const Component& OverlapsComponent() {
  static const OverlapsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

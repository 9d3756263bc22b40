// Whether whole scans shift or turn. The motion itself is part of the view.
#include "core/estimation/components/components.h"
#include "core/sensors/jolts.h"
#include "core/sensors/pan.h"

namespace hindsight::internal {
namespace {

class CommonMotionFit : public Component {
 public:
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    const Observations& observations = estimate.observations();
    if (!MotionIsFree(setting.given) || estimate.model.motion.common_motion == false ||
        !CanHaveCommonMotion(observations, estimate.model)) {
      return {};
    }
    std::vector<Alternative> alternatives;
    Model other = estimate.model;
    double last_price = estimate.price_of_view;
    const auto offer = [&](std::optional<bool>& kind) {
      if (kind) return;
      kind = true;
      double price = 0;
      estimate.slice->ViewAlong(estimate.paths, other, price, setting.run);
      if (std::exchange(last_price, price) != price)
        alternatives.push_back({other, Alternative::Tracks::kSearched});
    };
    offer(other.motion.common_motion);
    if (!other.motion.common_rotation && CanHaveCommonRotation(observations) &&
        FindTurns(observations, BridgeJolts(observations, estimate.paths), &setting.run).price > 0)
      offer(other.motion.common_rotation);
    return alternatives;
  }

  // Until behaviours and heavy tails take up the outliers, those decide the fit.
  bool OffersAgain() const override { return true; }

  // A bump or a sharp turn: a scan in which a third of the tracks end, other than the last few.
  bool SeesRareEvent(const Estimate& whole) const override {
    const Observations& observations = whole.observations();
    std::vector<std::size_t> ending(observations.scan_count());
    std::vector<std::size_t> seen(observations.scan_count());
    for (const Path& path : whole.paths) {
      for (const Index d : path) ++seen[observations.scan_of[d]];
      ++ending[observations.scan_of[path.back()]];
    }
    constexpr int kLastFew = 4;
    for (int scan = 0; scan + kLastFew < observations.scan_count(); ++scan) {
      if (ending[scan] >= std::clamp(seen[scan], kLeastWitnesses, 2 * kLeastWitnesses) &&
          3 * ending[scan] > seen[scan])
        return true;
    }
    return false;
  }
};

}  // namespace

const Component& CommonMotionComponent() {
  static const CommonMotionFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

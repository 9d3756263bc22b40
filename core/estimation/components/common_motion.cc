// Whether whole scans shift. The shifts themselves are part of the view.
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

class CommonMotionFit : public Component {
 public:
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    if (!MotionIsFree(setting.given) || estimate.model.motion.common_motion ||
        !CanHaveCommonMotion(estimate.observations(), estimate.model)) {
      return {};
    }
    Model other = estimate.model;
    other.motion.common_motion = true;
    double price = 0;
    Corrected(estimate.slice->grouped, other, estimate.paths, price);
    if (price == 0) return {};
    // The price of so many shifts is only roughly known, so a narrow win is none.
    constexpr double kDoubtOfPrice = 0.15;
    return {{other, Alternative::Tracks::kSearched,
             Alternative().log_prior_odds - kDoubtOfPrice * price}};
  }

  // Until behaviours and heavy tails take up the outliers, those decide the fit.
  bool OffersAgain() const override { return true; }
};

}  // namespace

const Component& CommonMotionComponent() {
  static const CommonMotionFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

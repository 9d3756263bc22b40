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
    return {{other, Alternative::Tracks::kSearched}};
  }
};

}  // namespace

const Component& CommonMotionComponent() {
  static const CommonMotionFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

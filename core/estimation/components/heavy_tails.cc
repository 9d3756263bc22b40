// Glitches: innovations that follow Student's t.
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

class HeavyTailsFit : public Component {
 public:
  void Declare(const Setting& setting, const Observations& /*observations*/,
               const Scales& /*scales*/, Model& model, Parameters& parameters) const override {
    // With fewer than three degrees the variance is hardly finite, and gates take in the scene.
    if (model.motion.degrees_of_freedom && !setting.given.motion.degrees_of_freedom) {
      parameters.all.push_back({"motion.degrees_of_freedom", &*model.motion.degrees_of_freedom,
                                kUsualDegrees, 1.5, 3, 300, false});
    }
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    if (estimate.model.motion.degrees_of_freedom || !MotionIsFree(setting.given) ||
        !NoiseIsFree(estimate.observations(), setting.given)) {
      return {};
    }
    Model other = estimate.model;
    other.motion.degrees_of_freedom = kUsualDegrees;
    return {{other, Alternative::Tracks::kKept, LogOddsOfRicherFilter(estimate)}};
  }

 private:
  static constexpr double kUsualDegrees = 8;
};

}  // namespace

const Component& HeavyTailsComponent() {
  static const HeavyTailsFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

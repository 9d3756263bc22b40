// Large objects that one sensor reports as several, too far apart to be grouped.
#include "core/search/echoes.h"

#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

class EchoesFit : public Component {
 public:
  // It takes another sensor that sees one object there to show that.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    constexpr std::size_t kLeastDetections = 10;
    constexpr double kMargin = 1.5;
    const Observations& observations = estimate.observations();
    if (observations.sensors.size() < 2) return false;
    for (const Companion& companion :
         ListCompanions(*estimate.problem, estimate.paths, setting.run)) {
      const std::string& name = observations.sensors[companion.sensor].name;
      const SensorModel& given = setting.given.sensors.at(name);
      // Two that lie still side by side may well be two. Two that travel so are hardly ever.
      if (companion.detections.size() < kLeastDetections ||
          companion.travelled < companion.distance || !companion.refuted || given.object_extent ||
          given.false_alarm_density) {
        continue;
      }
      std::optional<double>& extent = model.sensors.at(name).object_extent;
      extent = std::max(extent.value_or(0), kMargin * companion.distance);
    }
    return false;  // Echoes are set aside only in the final search.
  }
};

}  // namespace

const Component& EchoesComponent() {
  static const EchoesFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

#include "core/estimation/component.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {

std::string SensorField(const std::string& sensor, const char* field) {
  if (sensor.empty()) return absl::StrCat("all_sensors.", field);
  return absl::StrCat("sensors[\"", absl::Utf8SafeCEscape(sensor), "\"].", field);
}

double LogOddsOfRicherFilter(const Estimate& estimate) {
  constexpr double kLeastGainEach = 0.05;
  constexpr double kFew = 1000;  // These cost no time with any filter.
  const double tracked = estimate.CountTracked();
  return Alternative().log_prior_odds - (tracked > kFew ? kLeastGainEach * tracked : 0);
}

bool MotionIsFree(const Model& given) {
  const MotionModel& motion = given.motion;
  return !motion.acceleration && !motion.vertical_acceleration && !motion.size_change &&
         !motion.turn_rate_change_deg && motion.kind != Motion::kCustom &&
         given.likelihood == Likelihood::kKalman;
}

// What the detections are comes first, then how objects move. Heavy tails come after behaviours, or
// they would stretch to cover what is really another behaviour.
std::span<const Component* const> AllComponents() {
  static const std::array kAll = {
      &GroupingComponent(),     &ScoresComponent(),          &CoverageComponent(),
      &RegistrationComponent(), &StaleReportsComponent(),    &BoxShapeComponent(),
      &MotionComponent(),       &CommonMotionComponent(),    &NoiseComponent(),
      &DivisionsComponent(),    &BehavioursComponent(),      &AbruptChangesComponent(),
      &HeavyTailsComponent(),   &VelocityDecayComponent(),   &MissesComponent(),
      &OverlapsComponent(),     &ReportIntervalsComponent(), &PopulationComponent(),
      &ExitsComponent(),        &ClutterComponent(),         &AttributesComponent(),
      &EchoesComponent(),       &LastingErrorsComponent()};
  return kAll;
}

}  // namespace hindsight::internal

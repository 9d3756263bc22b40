#include "core/estimation/structure.h"

#include "core/base/first_success.h"
#include "core/estimation/fitting_loop.h"
#include "core/estimation/trial.h"

namespace hindsight::internal {
namespace {

bool CalibrateOne(const Setting& setting, const Component& component, Estimate& estimate) {
  Model model = estimate.model;
  const bool changed = !estimate.paths.empty() && component.Calibrate(setting, estimate, model);
  estimate.model = std::move(model);
  if (!changed) return false;
  const FittingLoop loop(setting);
  loop.Bind(estimate);
  estimate.evidence = -kInfinity;
  loop.Climb(estimate, 2);
  return true;
}

using Components = std::span<const Component* const>;

// The first of the components that offers a better structure, or their count. Trying several at
// once pays only if most fail. So while `hopeful`, all threads work on one trial at a time.
std::size_t FindChallenger(const Setting& setting, const RaceResult& race, Components components,
                           bool hopeful, std::optional<Challenger>& challenger) {
  const auto offers_of = [&](const Component* component) -> std::vector<Alternative> {
    // Only another grouping can make up for there being no tracks.
    if (race.winner.paths.empty() && component != AllComponents().front()) return {};
    return component->Offer(setting, race.winner, race.field);
  };
  std::size_t next = 0;
  for (; hopeful && next < components.size() && !setting.run.Interrupted(); ++next) {
    const std::vector<Alternative> offers = offers_of(components[next]);
    challenger = TryAlternatives(setting, offers, race.winner);
    if (challenger) return next;
    hopeful = offers.empty();
  }
  const auto attempt = [&](int i) {
    return TryAlternatives(setting, offers_of(components[next + i]), race.winner);
  };
  return next + FindFirstSuccess(setting.run, static_cast<int>(components.size() - next), attempt,
                                 challenger);
}

// Gives each component its turn, with up to `most_changes` to the race's winner.
void TakeTurns(const Setting& setting, Components components, int most_changes,
               absl::FunctionRef<void(const Estimate&)> improved, RaceResult& race) {
  constexpr double kLeastGainToGoOn = 20;  // A second change seldom gains more than the first.
  constexpr int kManyChanges = 3;  // Data that needed so many mostly needs the next one too.
  Estimate& estimate = race.winner;
  int adopted = 0;
  for (int changes = 0; !components.empty();) {
    std::optional<Challenger> challenger;
    const std::size_t place =
        FindChallenger(setting, race, components, adopted >= kManyChanges, challenger);
    if (!challenger || setting.run.Interrupted()) return;
    changes = place == 0 ? changes + 1 : 1;
    const double before = estimate.evidence;
    const bool changed = Adopt(setting, *std::move(challenger), estimate);
    adopted += changed ? 1 : 0;
    if (changed) improved(estimate);
    const bool goes_on =
        changed && changes < most_changes && estimate.evidence - before >= kLeastGainToGoOn;
    components = components.subspan(goes_on ? place : place + 1);
    if (!goes_on) changes = 0;
  }
}

}  // namespace

bool MayStartAsDiffusion(const Observations& observations, const Model& given) {
  return MotionIsFree(given) && given.motion.kind == Motion::kConstantVelocity &&
         !given.motion.diffusion && !given.motion.speed && !given.motion.vertical_speed &&
         std::ranges::none_of(observations.sensors,
                              [](const SensorInfo& sensor) { return sensor.has_velocity; });
}

void Calibrate(const Setting& setting, Estimate& estimate) {
  for (const Component* component : AllComponents()) CalibrateOne(setting, *component, estimate);
}

void AllowForRareEvents(const Setting& setting, absl::FunctionRef<void(const Estimate&)> improved,
                        Estimate& whole) {
  std::vector<const Component*> components;
  std::ranges::copy_if(AllComponents(), std::back_inserter(components),
                       [&](const Component* each) { return each->SeesRareEvent(whole); });
  RaceResult race{std::move(whole)};
  TakeTurns(setting, components, 2, improved, race);
  whole = std::move(race.winner);
}

Estimate ChooseStructure(const Setting& setting, RaceResult race,
                         absl::FunctionRef<void(const Estimate&)> improved) {
  constexpr int kMostChangesEach = 2;
  Estimate& estimate = race.winner;
  for (Components left = AllComponents(); !left.empty() && !setting.run.Interrupted();) {
    if (left.front()->CalibratesFirst() && CalibrateOne(setting, *left.front(), estimate))
      improved(estimate);
    const auto end = std::ranges::find_if(left.subspan(1), &Component::CalibratesFirst);
    TakeTurns(setting, {left.begin(), end}, kMostChangesEach, improved, race);
    left = {end, left.end()};
  }
  const MotionModel& motion = estimate.model.motion;
  if (!motion.behaviours.empty() || motion.degrees_of_freedom) {
    std::vector<const Component*> again;
    std::ranges::copy_if(AllComponents(), std::back_inserter(again), &Component::OffersAgain);
    TakeTurns(setting, again, 1, improved, race);
  }
  return std::move(estimate);
}

}  // namespace hindsight::internal

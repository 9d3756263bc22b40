#include "core/estimation/unshifted_tracks.h"

#include "core/estimation/scales.h"
#include "core/filter/path_gain.h"
#include "core/search/assignment_pass.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// Every behaviour gets the same further acceleration, and the speed that it builds up in `time`.
Model WithMoreAcceleration(Model model, double more, double time) {
  MotionModel& motion = model.motion;
  const auto add = [&](std::optional<double>& level, std::optional<double>& vertical,
                       double Behaviour::*scale, double added) {
    const double own = level.value_or(0);
    level = std::hypot(own, added);
    if (vertical) vertical = std::hypot(*vertical, added);
    for (Behaviour& behaviour : motion.behaviours)
      behaviour.*scale = std::hypot(own * behaviour.*scale, added) / *level;
  };
  add(motion.acceleration, motion.vertical_acceleration, &Behaviour::acceleration_scale, more);
  add(motion.speed, motion.vertical_speed, &Behaviour::speed_scale, more * std::sqrt(time));
  return model;
}

Paths PassUnder(const Problem& problem, RunControl& run) {
  return AssignForwards(problem, DetectionIndex(problem, &run), {}, run);
}

}  // namespace

Paths TrackUnshifted(const Observations& observations, const Model& model, RunControl& run) {
  constexpr Index kEnoughToCompare = 600;
  constexpr int kLeastScans = 20;
  constexpr int kRungs = 6;
  constexpr double kRungRatio = 4;
  constexpr double kStepsOfPan = 10;
  const Observations part = SelectMiddle(observations, kEnoughToCompare, kLeastScans);
  Model best = model;
  if (part.size() > 0) {
    const Problem plain(part, model);
    const double step = UsualStep(part.timeline);
    const double least = std::max(std::sqrt(plain.noise[0].largest_variance) / kRungRatio /
                                      std::pow(step, OrderOf(model.motion.kind) - 0.5),
                                  model.motion.acceleration.value_or(0));
    std::vector<Model> models = {model};
    for (int rung = 0; rung < kRungs; ++rung)
      models.push_back(
          WithMoreAcceleration(model, least * std::pow(kRungRatio, rung), kStepsOfPan * step));
    // Rungs that are too tight all give fragments, and gain no more than the last. So all are
    // tried.
    std::vector<double> gains(models.size(), -kInfinity);
    const auto gain_of = [&](const Problem& each) {
      return TotalGain(each, PassUnder(each, run), run);
    };
    run.ForEach(static_cast<int>(models.size()), 1, [&](int i, int) {
      if (!run.Interrupted())
        gains[i] = i == 0 ? gain_of(plain) : gain_of(Problem(part, models[i]));
    });
    best = models[std::ranges::max_element(gains) - gains.begin()];
  }
  return PassUnder(Problem(observations, best, &run), run);
}

}  // namespace hindsight::internal

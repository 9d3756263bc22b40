// The sizes of the motion, and whether it is nearly constant velocity, diffusion or both.
#include "absl/strings/str_cat.h"
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// The strength of noise that moves a position by about `drift` in one interval.
double StrengthFor(const MotionModel& motion, double drift, double interval) {
  const int order = OrderOf(motion.kind);
  return drift /
         std::pow(interval, motion.process_noise == ProcessNoise::kPerStep ? order : order - 0.5);
}

bool MayDiffuse(const Model& given) {
  return MotionIsFree(given) && given.motion.kind == Motion::kConstantVelocity &&
         !given.motion.diffusion;
}

void SetSpeeds(MotionModel& motion, std::optional<double> value, int dimensions) {
  motion.speed = motion.acceleration = value;
  if (dimensions > 2) motion.vertical_speed = motion.vertical_acceleration = value;
}

class MotionFit : public Component {
 public:
  void Start(const Setting& setting, Estimate& estimate) const override {
    const Observations& observations = estimate.observations();
    MotionModel& motion = estimate.model.motion;
    if (estimate.warm != nullptr) return;
    if (estimate.scales.diffuses && !motion.diffusion) {
      SetSpeeds(motion, 0, observations.dimensions);
      motion.diffusion = estimate.scales.stride / std::sqrt(estimate.scales.interval);
    }
    if (observations.frame != Frame::kImage || motion.box_size || !MotionIsFree(setting.given) ||
        setting.given.motion.speed || !NoiseIsFree(observations, setting.given)) {
      return;
    }
    std::vector<double> areas;
    for (const Point& box : observations.position) areas.push_back(box[2] * box[3]);
    if (Median(areas) > Square(kSmallestScale)) motion.box_size = std::sqrt(Median(areas));
  }

  void Declare(const Setting& setting, const Observations& observations, const Scales& scales,
               Model& model, Parameters& parameters) const override {
    MotionModel& motion = model.motion;
    const auto add = [&](const char* name, std::optional<double> MotionModel::*field,
                         double median) {
      // A size of 0 is a part of the motion that the structure leaves out.
      if (motion.*field == 0) return;
      parameters.Add(absl::StrCat("motion.", name), setting.given.motion.*field, motion.*field,
                     median);
    };
    const bool walks = motion.kind == Motion::kRandomWalk;
    const bool vertical = observations.dimensions > 2;
    const double speed = scales.stride / scales.interval;
    const double drift = walks ? scales.stride : scales.drift;
    const double strength = StrengthFor(
        motion, motion.kind == Motion::kConstantAcceleration ? drift / 3 : drift, scales.interval);
    if (!walks) add("speed", &MotionModel::speed, speed);
    if (motion.kind == Motion::kCustom) return;
    add("acceleration", &MotionModel::acceleration, strength);
    if (vertical) add("vertical_acceleration", &MotionModel::vertical_acceleration, strength);
    if (vertical && !walks) add("vertical_speed", &MotionModel::vertical_speed, speed);
    if (motion.diffusion) {
      const double step =
          (scales.diffuses ? scales.stride : scales.noise) / std::sqrt(scales.interval);
      add("diffusion", &MotionModel::diffusion, step);
      if (vertical) add("vertical_diffusion", &MotionModel::vertical_diffusion, step);
    }
    if (observations.frame == Frame::kImage)
      add("size_change", &MotionModel::size_change, scales.noise / std::sqrt(scales.interval));
    if (motion.kind == Motion::kConstantAcceleration)
      add("initial_acceleration", &MotionModel::initial_acceleration,
          drift / Square(scales.interval));
    if (motion.kind == Motion::kCoordinatedTurn) {
      add("turn_rate_deg", &MotionModel::turn_rate_deg, 5 / scales.interval);
      add("turn_rate_change_deg", &MotionModel::turn_rate_change_deg,
          1 / std::pow(scales.interval, 1.5));
    }
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    if (!MayDiffuse(setting.given)) return {};
    const int dimensions = estimate.observations().dimensions;
    const double interval = estimate.scales.interval;
    Model other = estimate.model;
    MotionModel& motion = other.motion;
    if (!motion.diffusion) {
      // Errors that last for a few scans look like this too, and must not pass for acceleration.
      motion.diffusion = estimate.scales.noise / 2 / std::sqrt(interval);
      if (const SensorModel& sensor = estimate.problem->sensors[0]; sensor.noise)
        motion.diffusion = *sensor.noise / 2 / std::sqrt(interval);
      if (dimensions > 2) motion.vertical_diffusion = motion.diffusion;
    } else if (motion.speed == 0 && !setting.given.motion.speed) {
      SetSpeeds(motion, *motion.diffusion / 3 / std::sqrt(interval), dimensions);
      motion.acceleration = StrengthFor(motion, *motion.speed * interval / 8, interval);
      if (dimensions > 2) motion.vertical_acceleration = motion.acceleration;
    } else {
      return {};
    }
    return {{other}};
  }

  // Until behaviours and heavy tails take up the outliers, those decide the fit.
  bool OffersAgain() const override { return true; }
};

}  // namespace

const Component& MotionComponent() {
  static const MotionFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

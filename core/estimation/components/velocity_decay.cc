// Objects that keep a velocity only briefly, such as dancers, insects and crawling cells.
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// In intervals. A velocity that is kept for less than the least is diffusion.
constexpr double kUsualVelocityTime = 5;
constexpr double kLeastVelocityTime = 2;

// A gait makes one step's velocity a poor guide to the next although the walker's holds, and the
// evidence would take that for decay. So strides of several steps must show it too.
bool LosesItsWay(const Estimate& estimate) {
  constexpr std::size_t kStride = 5;
  constexpr double kLeastStrides = 10;
  constexpr double kMostCorrelation = 0.5;
  const std::vector<Point>& position = estimate.observations().position;
  double products = 0;
  double squares = 0;
  double count = 0;
  for (const Path& path : estimate.paths) {
    for (std::size_t i = 0; i + 3 * kStride < path.size(); i += kStride, ++count) {
      const double weight = 1 / estimate.problem->BoxFactorOf(path[i]);
      for (const int axis : {0, 1}) {
        const auto stride = [&](std::size_t from) {
          return position[path[from + kStride]][axis] - position[path[from]][axis];
        };
        products += weight * stride(i) * stride(i + 2 * kStride);
        squares += weight * (Square(stride(i)) + Square(stride(i + 2 * kStride))) / 2;
      }
    }
  }
  return count >= kLeastStrides && products < kMostCorrelation * squares;
}

class VelocityDecayFit : public Component {
 public:
  void Declare(const Setting& setting, const Observations& /*observations*/, const Scales& scales,
               Model& model, Parameters& parameters) const override {
    if (!model.motion.velocity_time) return;
    if (Parameter* time =
            parameters.Add("motion.velocity_time", setting.given.motion.velocity_time,
                           model.motion.velocity_time, kUsualVelocityTime * scales.interval)) {
      time->spread = 1.5;
      time->least = kLeastVelocityTime * scales.interval;
      time->matters = false;
    }
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    const MotionModel& given = setting.given.motion;
    if (!MotionIsFree(setting.given) || given.kind != Motion::kConstantVelocity ||
        given.process_noise == ProcessNoise::kPerStep || estimate.model.motion.velocity_time ||
        estimate.problem->detection.asynchronous() || !LosesItsWay(estimate)) {
      return {};
    }
    const double interval = estimate.scales.interval;
    Model other = estimate.model;
    MotionModel& motion = other.motion;
    motion.velocity_time = kUsualVelocityTime * interval;
    if (motion.speed == 0) {
      if (given.speed || !(motion.diffusion > 0)) return {};
      motion.speed = *motion.diffusion / 2 / std::sqrt(interval);
      motion.acceleration = *motion.speed * std::sqrt(2 / *motion.velocity_time);
      if (motion.vertical_speed) {
        motion.vertical_speed = motion.speed;
        motion.vertical_acceleration = motion.acceleration;
      }
    }
    Alternative alternative{other};
    if (estimate.problem->dynamics.behaviours.plain)
      alternative.log_prior_odds = LogOddsOfRicherFilter(estimate);
    return {alternative};
  }
};

}  // namespace

const Component& VelocityDecayComponent() {
  static const VelocityDecayFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

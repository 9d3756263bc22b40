// Bounces, dead stops, and boxes that jump in size.
#include "core/estimation/components/components.h"
#include "core/sensors/size_jumps.h"

namespace hindsight::internal {
namespace {

double TopSpeed(const MotionModel& motion) {
  double scale = motion.behaviours.empty() ? 1 : 0;
  for (const Behaviour& behaviour : motion.behaviours)
    scale = std::max(scale, behaviour.speed_scale);
  return scale * motion.speed.value_or(0);
}

double UsualBoxSize(const Observations& observations) {
  double sum = 0;
  for (const Point& box : observations.position) sum += box[2] + box[3];
  return sum / 2 / std::max(observations.size(), 1);
}

// The time in which one link risks an abrupt change. For boxes, frames between its ends add
// nothing.
double ExposureOfLink(const Observations& observations, const Scales& scales) {
  return observations.frame == Frame::kImage
             ? std::min(scales.interval, UsualStep(observations.timeline))
             : scales.interval;
}

class AbruptChangesFit : public Component {
 public:
  void Declare(const Setting& setting, const Observations& observations, const Scales& scales,
               Model& model, Parameters& parameters) const override {
    const MotionModel& given = setting.given.motion;
    MotionModel& motion = model.motion;
    if (!motion.abrupt_change_time) return;
    const auto add = [&](const char* name, std::optional<double> MotionModel::*field, double median,
                         double spread) {
      Parameter* parameter = parameters.Add(name, given.*field, motion.*field, median);
      if (parameter == nullptr) return;
      parameter->spread = spread;
      parameter->matters = false;
    };
    const double exposure = ExposureOfLink(observations, scales);
    add("motion.abrupt_change_time", &MotionModel::abrupt_change_time, kUsualTime * exposure, 1.5);
    // Anything more frequent is a behaviour.
    if (!given.abrupt_change_time) parameters.all.back().least = kUsualTime / 5 * exposure;
    // A stop changes a velocity by all of itself, and a bounce by twice that.
    const double speed = TopSpeed(motion) > 0 ? TopSpeed(motion) : scales.stride / scales.interval;
    add("motion.abrupt_change_speed", &MotionModel::abrupt_change_speed, 1.5 * speed, 1);
    if (observations.frame == Frame::kImage) {
      add("motion.abrupt_change_size", &MotionModel::abrupt_change_size,
          (motion.box_size ? *motion.box_size : UsualBoxSize(observations)) / 4, 2);
    }
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    const MotionModel& motion = estimate.model.motion;
    if (!MotionIsFree(setting.given) || motion.abrupt_change_time ||
        (TopSpeed(motion) == 0 && estimate.observations().frame != Frame::kImage)) {
      return {};
    }
    Model other = estimate.model;
    other.motion.abrupt_change_time =
        kUsualTime * ExposureOfLink(estimate.observations(), estimate.scales);
    return {{other, Alternative::Tracks::kSearched}};
  }

  // A window may hold too few jumps to pay for their values, or none in the part that was tried.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    MotionModel& motion = model.motion;
    if (!MotionIsFree(setting.given) || motion.abrupt_change_time) return false;
    const std::vector<double> jumps =
        FindSizeJumps(estimate.observations(), estimate.paths, estimate.slice->extent.area);
    if (jumps.empty()) return false;
    const double intervals = estimate.CountTracked() / static_cast<double>(jumps.size());
    motion.abrupt_change_time =
        std::max(intervals, kUsualTime) * ExposureOfLink(estimate.observations(), estimate.scales);
    if (!motion.abrupt_change_size) motion.abrupt_change_size = std::ranges::max(jumps);
    return true;
  }

 private:
  static constexpr double kUsualTime = 100;  // Intervals.
};

}  // namespace

const Component& AbruptChangesComponent() {
  static const AbruptChangesFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

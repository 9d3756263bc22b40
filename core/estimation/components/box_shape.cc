// Which part of a box is steady. Dancers keep their feet down while their arms fly, and passers-by
// keep their heads in view while their legs are hidden.
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

// The second differences of boxes along the tracks, each over its box's size.
std::vector<Point> ListSwerves(const Estimate& estimate) {
  // A detector's errors last for a few frames, so neighbouring ones say little.
  constexpr std::size_t kStride = 3;
  const std::vector<Point>& boxes = estimate.slice->grouped->position;
  std::vector<Point> swerves;
  for (const Path& path : estimate.paths) {
    for (std::size_t i = 0; i + 2 * kStride < path.size(); i += kStride) {
      const Point& middle = boxes[path[i + kStride]];
      if (!(middle[2] * middle[3] > 0)) continue;
      Point& swerve = swerves.emplace_back();
      for (int value = 0; value < 4; ++value) {
        swerve[value] =
            (boxes[path[i]][value] - 2 * middle[value] + boxes[path[i + 2 * kStride]][value]) /
            std::sqrt(middle[2] * middle[3]);
      }
    }
  }
  return swerves;
}

// The mean size of a sum of their values with these weights.
double MeanSwerve(const std::vector<Point>& swerves, const Point& weights) {
  double sum = 0;
  for (const Point& swerve : swerves)
    sum += std::abs(std::inner_product(swerve.begin(), swerve.end(), weights.begin(), 0.0));
  return sum / swerves.size();
}

class BoxShapeFit : public Component {
 public:
  void Declare(const Setting& setting, const Observations& /*observations*/,
               const Scales& /*scales*/, Model& model, Parameters& parameters) const override {
    if (!model.motion.height_scale) return;
    if (Parameter* scale = parameters.Add("motion.height_scale", setting.given.motion.height_scale,
                                          model.motion.height_scale, 1)) {
      scale->spread = 1;
      scale->least = kLeastScale;
      scale->most = 1 / kLeastScale;
      scale->matters = false;
    }
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr std::size_t kLeastSwerves = 20;
    const Observations& observations = estimate.observations();
    const MotionModel& motion = estimate.model.motion;
    if (observations.frame != Frame::kImage || !MotionIsFree(setting.given) ||
        !NoiseIsFree(observations, setting.given) ||
        std::ranges::any_of(observations.sensors, &SensorInfo::has_covariance)) {
      return {};
    }
    const std::vector<Point> swerves = ListSwerves(estimate);
    if (swerves.size() < kLeastSwerves) return {};
    Model other = estimate.model;
    constexpr std::array kAnchors = {0.5, 0.25, 0.75, 0.0, 1.0};
    const double anchor = *std::ranges::min_element(kAnchors, {}, [&](double each) {
      return MeanSwerve(swerves, {0, 1, 0, each - 0.5});
    });
    // A coverage is of the boxes' centres.
    const bool limited = estimate.problem->detection.limited();
    if (anchor != 0.5 && !motion.box_anchor && !limited) other.motion.box_anchor = anchor;
    const double scale = MeanSwerve(swerves, {0, 0, 0, 1}) / MeanSwerve(swerves, {0, 0, 1, 0});
    if (scale > 0 && !motion.height_scale)
      other.motion.height_scale = std::clamp(scale, kLeastScale, 1 / kLeastScale);
    if (other == estimate.model) return {};
    return {{other}};
  }

 private:
  static constexpr double kLeastScale = 0.1;
};

}  // namespace

const Component& BoxShapeComponent() {
  static const BoxShapeFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

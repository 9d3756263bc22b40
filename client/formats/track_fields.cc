#include "client/formats/track_fields.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "client/formats/number.h"

namespace hindsight::formats {
namespace {

// Indices count position, then velocity.
std::optional<double> CovarianceAt(const TrackPoint& point, std::size_t i, std::size_t j) {
  const std::size_t size = point.position.size() + point.velocity.size();
  if (point.covariance.size() != size * size || std::max(i, j) >= size) return {};
  return point.covariance[i * size + j];
}

std::optional<double> DeviationAt(const TrackPoint& point, std::size_t i) {
  const std::optional<double> variance = CovarianceAt(point, i, i);
  return variance ? std::optional(std::sqrt(std::max(*variance, 0.0))) : std::nullopt;
}

std::vector<std::string> VelocityNames(const Result& result, const std::vector<std::string>& axes) {
  const MotionModel& motion = result.model.motion;
  std::vector<std::string> names;
  if (motion.kind == Motion::kCustom) {
    while (names.size() * names.size() < motion.custom.transition.size()) {
      names.push_back(absl::StrCat("state_", names.size()));
    }
  } else if (motion.kind != Motion::kRandomWalk) {
    for (std::size_t i = 0; i < (result.frame == Frame::kImage ? 2 : axes.size()); ++i) {
      names.push_back((result.frame == Frame::kGeodetic ? "v_" : "v") + axes[i]);
    }
  }
  return names;
}

std::vector<std::string> FirstNames(std::vector<std::string> names, int count) {
  names.resize(std::clamp<int>(count, 2, names.size()));
  return names;
}

}  // namespace

std::vector<std::string> PositionNames(const Result& result) {
  if (result.frame == Frame::kImage) return {"x", "y", "w", "h"};
  if (result.frame == Frame::kGeodetic) return FirstNames({"lat", "lon", "alt"}, result.dimensions);
  return FirstNames({"x", "y", "z", "w"}, result.dimensions);
}

std::vector<PointField> EstimateFields(const Result& result) {
  const bool geodetic = result.frame == Frame::kGeodetic;
  const std::vector<std::string> axes =
      geodetic ? FirstNames({"east", "north", "up"}, result.dimensions) : PositionNames(result);
  const std::vector<std::string> velocities = VelocityNames(result, axes);
  std::vector<PointField> fields;
  for (std::size_t i = 0; i < velocities.size(); ++i) {
    fields.push_back({velocities[i], [i](const TrackPoint& point) {
                        return i < point.velocity.size() ? std::optional(point.velocity[i])
                                                         : std::nullopt;
                      }});
  }
  for (std::size_t i = 0; i < axes.size(); ++i) {
    fields.push_back({"sigma_" + axes[i], [i](const TrackPoint& point) {
                        return i < point.position.size() ? DeviationAt(point, i) : std::nullopt;
                      }});
  }
  fields.push_back({geodetic ? "cov_east_north" : "cov_xy",
                    [](const TrackPoint& point) { return CovarianceAt(point, 0, 1); }});
  for (std::size_t i = 0; i < velocities.size(); ++i) {
    fields.push_back({"sigma_" + velocities[i], [i](const TrackPoint& point) {
                        return DeviationAt(point, point.position.size() + i);
                      }});
  }
  return fields;
}

std::string TimeText(double time, std::string label) {
  if (label.empty()) AppendNumber(label, time);
  return label;
}

std::string TimeText(const TrackPoint& point) { return TimeText(point.time, point.time_label); }

}  // namespace hindsight::formats

#include "core/sensors/sensor_noise.h"

#include "core/base/small_matrix.h"

namespace hindsight::internal {
namespace {

using Covariance = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

Eigen::Vector3d LineOfSight(const Observations& observations, Index d) {
  const Point& position = observations.position[d];
  const Point& origin = observations.ScanOf(d).origin;
  return {position[0] - origin[0], position[1] - origin[1],
          observations.DimensionsOf(d) == 3 ? position[2] - origin[2] : 0};
}

// How a position changes with range, and with a degree of azimuth and of elevation.
Covariance PolarJacobian(const Eigen::Vector3d& sight) {
  const double level = sight.head<2>().norm();
  const Eigen::Vector2d outward =
      level > 0 ? Eigen::Vector2d(sight.head<2>() / level) : Eigen::Vector2d(0, 1);
  Covariance jacobian = Covariance::Zero();
  jacobian.col(0).head<3>() = sight.norm() > 0 ? sight.normalized() : Eigen::Vector3d(0, 1, 0);
  jacobian.col(1).head<2>() << sight.y(), -sight.x();
  jacobian.col(2).head<3>() << -sight.z() * outward, level;
  jacobian.middleCols<2>(1) *= kRadiansPerDegree;
  return jacobian;
}

Covariance Padded(const std::vector<double>& entries) {
  const int side = SideOf(entries);
  Covariance padded = Covariance::Zero();
  padded.topLeftCorner(side, side) = FromRowMajor(entries, side, side);
  return padded;
}

Covariance OwnCovariance(const Observations& observations, Index d) {
  Covariance change = Covariance::Identity();
  if (observations.sensors[observations.SensorOf(d)].polar) {
    change = PolarJacobian(LineOfSight(observations, d));
  } else if (observations.frame == Frame::kImage) {
    change(0, 2) = change(1, 3) = 0.5;
  } else if (observations.frame == Frame::kGeodetic) {
    const auto axes = observations.projection.LocalAxes(observations.position[d]);
    change.topLeftCorner<2, 2>() << axes[0], axes[1], axes[2], axes[3];
  }
  return change * Padded(observations.source[d]->covariance) * change.transpose();
}

Eigen::Vector4d PolarSigmas(const SensorModel& sensor) {
  return {sensor.range_noise.value_or(0), sensor.azimuth_noise_deg.value_or(0),
          sensor.elevation_noise_deg.value_or(0), 0};
}

Covariance ModelCovariance(const Observations& observations, Index d, const SensorModel& sensor) {
  const double level = sensor.noise.value_or(0);
  const double other =
      (observations.frame == Frame::kImage ? sensor.size_noise : sensor.vertical_noise).value_or(0);
  const Covariance polar =
      PolarJacobian(LineOfSight(observations, d)) * PolarSigmas(sensor).asDiagonal();
  Covariance covariance = polar * polar.transpose();
  covariance.diagonal() += Eigen::Vector4d(level, level, other, other).cwiseAbs2();
  return covariance;
}

Noise Whiten(Covariance covariance, int rows) {
  Noise noise{.rows = rows};
  noise.largest_variance =
      std::max(covariance(0, 0), covariance(1, 1)) + std::abs(covariance(0, 1));
  // A polar detection at the sensor itself has no width, which would make R singular.
  const double least = std::max(1e-12 * noise.largest_variance, 1e-200);
  for (int i = 0; i < kMaxDimensions; ++i) {
    if (i >= rows) {
      covariance.row(i).setZero();
      covariance.col(i).setZero();
    }
    covariance(i, i) += i < rows ? least : 1;
  }
  const Covariance root = covariance.llt().matrixL();
  Eigen::Map<Covariance>(noise.covariance[0].data()) = covariance;
  Eigen::Map<Covariance>(noise.whitening[0].data()) =
      root.triangularView<Eigen::Lower>().solve(Covariance::Identity());
  noise.log_volume = rows * std::log(2 * std::numbers::pi) / 2 + std::log(root.diagonal().prod());
  return noise;
}

void AddRangeRate(const Observations& observations, Index d, double sigma, Noise& noise) {
  const Eigen::Vector3d outward = PolarJacobian(LineOfSight(observations, d)).col(0).head<3>();
  const Eigen::Vector3d sensor_velocity(observations.ScanOf(d).velocity.data());
  noise.has_rate = true;
  Eigen::Map<Eigen::Vector3d>(noise.rate_row.data()) = outward / sigma;
  noise.rate = (*observations.source[d]->range_rate + outward.dot(sensor_velocity)) / sigma;
  noise.log_volume += std::log(sigma * std::sqrt(2 * std::numbers::pi));
}

}  // namespace

SensorNoise::SensorNoise(const Observations& observations, const std::vector<SensorModel>& sensors,
                         const MotionModel& motion, absl::FunctionRef<bool()> interrupted)
    : entry_of_(observations.size()) {
  const bool custom = motion.kind == Motion::kCustom;
  const bool has_velocity = !custom && motion.kind != Motion::kRandomWalk;
  // For each sensor, with and without a third value.
  std::vector<std::array<int, 2>> shared(sensors.size(), {kNone, kNone});
  for (Index d = 0; d < observations.size(); ++d) {
    if (d % 4096 == 4095 && interrupted()) return;
    const Detection& source = *observations.source[d];
    const SensorModel& sensor = sensors[observations.SensorOf(d)];
    const int rows = observations.DimensionsOf(d);
    const bool has_rate = has_velocity && source.range_rate.has_value();
    const bool shares = source.covariance.empty() && !has_rate && PolarSigmas(sensor).isZero(0);
    int& shared_entry = shared[observations.SensorOf(d)][rows > 2 ? 1 : 0];
    if (shares && shared_entry != kNone) {
      entry_of_[d] = shared_entry;
      continue;
    }
    const Covariance covariance = !source.covariance.empty() ? OwnCovariance(observations, d)
                                  : custom ? Padded(motion.custom.observation_noise)
                                           : ModelCovariance(observations, d, sensor);
    Noise noise = Whiten(covariance, rows);
    if (has_rate) AddRangeRate(observations, d, *sensor.range_rate_noise, noise);
    noise.counts_volume = !sensor.false_alarm_credibility.has_value();
    isotropic_ &= !has_rate && covariance(0, 0) == covariance(1, 1) && covariance(0, 1) == 0;
    entry_of_[d] = static_cast<int>(table_.size());
    if (shares) shared_entry = entry_of_[d];
    table_.push_back(noise);
  }
}

}  // namespace hindsight::internal

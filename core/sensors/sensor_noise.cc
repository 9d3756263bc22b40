#include "core/sensors/sensor_noise.h"

#include <memory>
#include <mutex>

#include "core/base/fast_log.h"
#include "core/base/run_control.h"
#include "core/sensors/bearing.h"
#include "core/sensors/polar.h"
#include "core/sensors/slant_range.h"

namespace hindsight::internal {
namespace {

Square4 Padded(const std::vector<double>& entries) {
  const int side = static_cast<int>(std::lround(std::sqrt(entries.size())));
  Square4 padded{};
  for (int i = 0; i < side * side; ++i) padded[i / side][i % side] = entries[i];
  return padded;
}

bool HasOwnCovariance(const Observations& observations, Index d) {
  return observations.sensors[observations.SensorOf(d)].has_covariance &&
         !observations.source[d]->covariance.empty();
}

Square4 OwnCovariance(const Observations& observations, Index d) {
  Square4 change = {{{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
  if (observations.sensors[observations.SensorOf(d)].polar()) {
    change = PolarJacobian(observations.LineOfSight(d));
  } else if (observations.frame == Frame::kImage) {
    change[0][2] = 0.5;
    change[1][3] = 0.5 + observations.anchor_drop;
  } else if (observations.frame == Frame::kGeodetic) {
    const auto axes = observations.projection.LocalAxes(observations.position[d]);
    change[0] = {axes[0], axes[1]};
    change[1] = {axes[2], axes[3]};
  }
  const Square4 own = Padded(observations.source[d]->covariance);
  Square4 covariance{};
  for (int i = 0; i < kMaxDimensions; ++i) {
    for (int k = 0; k < kMaxDimensions; ++k) {
      double half = 0;
      for (int l = 0; l < kMaxDimensions; ++l) half += change[i][l] * own[l][k];
      for (int j = 0; j < kMaxDimensions; ++j) covariance[i][j] += half * change[j][k];
    }
  }
  return covariance;
}

Vector3 PolarSigmas(const SensorModel& sensor) {
  return {sensor.range_noise.value_or(0), sensor.azimuth_noise_deg.value_or(0),
          sensor.elevation_noise_deg.value_or(0)};
}

Square4 ModelCovariance(const Observations& observations, Index d, const SensorModel& sensor,
                        const MotionModel& motion) {
  Square4 covariance = PolarCovariance(observations.LineOfSight(d), PolarSigmas(sensor));
  const double level = sensor.noise.value_or(0);
  const double size = sensor.size_noise.value_or(0);
  const Point sigmas = observations.frame == Frame::kImage
                           ? Point{level, sensor.vertical_noise.value_or(level), size,
                                   size * motion.height_scale.value_or(1)}
                           : Point{level, level, sensor.vertical_noise.value_or(0), 0};
  for (int i = 0; i < kMaxDimensions; ++i) covariance[i][i] += Square(sigmas[i]);
  return covariance;
}

// By Cholesky's factor, and its inverse.
template <int kRows>
void Whiten(const Square4& covariance, Noise& noise) {
  noise.rows = kRows;
  noise.largest_variance =
      std::max(covariance[0][0], covariance[1][1]) + std::abs(covariance[0][1]);
  // A polar detection at the sensor itself has no width, which would make R singular.
  const double least = std::max(1e-12 * noise.largest_variance, 1e-200);
  std::array<std::array<double, kRows>, kRows> root{};
  double volume = 1;
#pragma GCC unroll 4
  for (int i = 0; i < kRows; ++i) {
#pragma GCC unroll 4
    for (int j = 0; j <= i; ++j) {
      double rest = covariance[i][j] + (i == j ? least : 0);
      noise.covariance[i][j] = noise.covariance[j][i] = rest;
      for (int k = 0; k < j; ++k) rest -= root[i][k] * root[j][k];
      root[i][j] = i == j ? std::sqrt(std::max(rest, least)) : rest * noise.whitening[j][j];
    }
    noise.whitening[i][i] = 1 / root[i][i];
    for (int j = 0; j < i; ++j) {
      for (int k = j; k < i; ++k)
        noise.whitening[i][j] -= root[i][k] * noise.whitening[k][j] * noise.whitening[i][i];
    }
    volume *= root[i][i] * std::sqrt(kTwoPi);
  }
  noise.log_volume = FastLog(std::max(volume, 1e-300));
}

void SetPositionNoise(const Observations& observations, Index d, const SensorModel& sensor,
                      const MotionModel& motion, Noise& noise) {
  // The caller's detections lie far apart in memory, so they are read only where they may matter.
  const SensorInfo& info = observations.sensors[observations.SensorOf(d)];
  Square4 covariance = HasOwnCovariance(observations, d) ? OwnCovariance(observations, d)
                       : motion.kind == Motion::kCustom
                           ? Padded(motion.custom.observation_noise)
                           : ModelCovariance(observations, d, sensor, motion);
  if (info.has_height && observations.source[d]->altitude) {
    // The altitude is reported apart, so the radar's errors do not reach it.
    for (int axis = 0; axis < 2; ++axis) covariance[axis][2] = covariance[2][axis] = 0;
    covariance[2][2] = Square(*sensor.vertical_noise);
  }
  const int rows = observations.DimensionsOf(d);
  (rows == 2 ? Whiten<2> : rows == 3 ? Whiten<3> : Whiten<kMaxDimensions>)(covariance, noise);
}

bool IsSeparable(const Noise& noise, Frame frame, double height_scale) {
  const Square4& r = noise.covariance;
  const bool diagonal =
      r[0][1] == 0 && r[0][2] == 0 && r[0][3] == 0 && r[1][2] == 0 && r[1][3] == 0 && r[2][3] == 0;
  return diagonal && !noise.bearing && !noise.slant && !noise.has_rate && noise.clock_offset == 0 &&
         (frame == Frame::kImage
              ? std::abs(r[2][2] * Square(height_scale) - r[3][3]) <= 1e-6 * r[3][3]
              : r[0][0] == r[1][1]);
}

// Which of a detection's further values a model can use.
class UsedValues {
 public:
  UsedValues(const Observations& observations, const Model& model)
      : observations_(observations),
        rates_(model.motion.kind != Motion::kCustom && model.motion.kind != Motion::kRandomWalk),
        velocities_(UsesReportedVelocity(model)),
        slants_(observations.dimensions == 3 && model.motion.kind != Motion::kCustom &&
                model.likelihood == Likelihood::kKalman) {}

  bool HasRate(Index d) const {
    return rates_ && !std::isnan(observations_.DetailsOf(d).range_rate);
  }
  bool IsSlant(Index d) const { return slants_ && LacksItsAltitude(observations_, d); }
  int VelocityRows(Index d) const {
    const Vector3& velocity = observations_.DetailsOf(d).velocity;
    return !velocities_ || std::isnan(velocity[0]) ? 0 : std::isnan(velocity[2]) ? 2 : 3;
  }

 private:
  const Observations& observations_;
  bool rates_, velocities_, slants_;
};

// Sets each detection's entry, and returns the first detection of each entry.
std::vector<Index> ShareEntries(const Observations& observations,
                                const std::vector<SensorModel>& sensors, const UsedValues& used,
                                std::vector<int>& entry_of) {
  // For each sensor: with and without a third value, by the axes of a reported velocity.
  using Entries = std::array<std::array<int, 4>, 2>;
  std::vector<Entries> shared(sensors.size(),
                              {{{kNone, kNone, kNone, kNone}, {kNone, kNone, kNone, kNone}}});
  std::vector<char> uniform;
  uniform.reserve(sensors.size());
  for (const SensorModel& sensor : sensors)
    uniform.push_back(PolarSigmas(sensor) == Vector3{} ? 1 : 0);
  std::vector<Index> firsts;
  for (Index d = 0; d < observations.size(); ++d) {
    const int number = observations.SensorOf(d);
    if (uniform[number] == 0 || used.HasRate(d) || used.IsSlant(d) ||
        HasOwnCovariance(observations, d)) {
      entry_of[d] = static_cast<int>(firsts.size());
      firsts.push_back(d);
      continue;
    }
    int& entry = shared[number][observations.DimensionsOf(d) > 2 ? 1 : 0][used.VelocityRows(d)];
    if (entry == kNone) {
      entry = static_cast<int>(firsts.size());
      firsts.push_back(d);
    }
    // With no details to differ in, the rest of the scan is alike too.
    const bool alike = observations.details.empty() && observations.dimensions == 2 &&
                       !observations.sensors[number].has_covariance;
    const Index end = alike ? observations.ScanOf(d).end : d + 1;
    std::fill(entry_of.begin() + d, entry_of.begin() + end, entry);
    d = end - 1;
  }
  return firsts;
}

// `noise` is as it was made.
void SetNoise(const Observations& observations, Index d, const SensorModel& sensor,
              const Model& model, const UsedValues& used, Noise& noise) {
  if (observations.IsBearing(d)) {
    noise = BearingNoise(observations, d, sensor);
  } else {
    SetPositionNoise(observations, d, sensor, model.motion, noise);
  }
  noise.slant = used.IsSlant(d);
  // Gates are drawn around the object, and must reach such a detection too.
  if (noise.slant) noise.largest_variance += Square(MostSlantExcess(observations, d) / 2);
  if (used.HasRate(d)) AddRangeRate(observations, d, *sensor.range_rate_noise, noise);
  if (const int rows = used.VelocityRows(d); rows > 0) {
    noise.velocity_rows = rows;
    noise.velocity_variance = Square(*sensor.velocity_noise);
    noise.log_velocity_volume += rows * std::log(kTwoPi * noise.velocity_variance) / 2;
  }
  noise.log_volume += noise.log_velocity_volume;
  if (UsesReportedVelocity(model) && sensor.offset) noise.clock_offset = sensor.offset->time;
  noise.counts_volume = !sensor.false_alarm_credibility.has_value();
}

}  // namespace

SensorNoise::SensorNoise(const Observations& observations, const std::vector<SensorModel>& sensors,
                         const Model& model, absl::FunctionRef<bool()> interrupted, RunControl* run)
    : observations_(observations), entry_of_(observations.size()) {
  constexpr int kEntriesInBlock = 256;
  const UsedValues used(observations, model);
  const std::vector<Index> firsts = ShareEntries(observations, sensors, used, entry_of_);
  const int count = static_cast<int>(firsts.size());
  table_.resize(count);
  std::mutex mutex;
  ForEachPart(run, (count + kEntriesInBlock - 1) / kEntriesInBlock, count, [&](int block, int) {
    if (block > 0 && interrupted()) return;
    bool separable = true;
    bool measures_velocity = false;
    double size_variance = 0;
    for (int i = block * kEntriesInBlock; i < std::min((block + 1) * kEntriesInBlock, count); ++i) {
      const Index d = firsts[i];
      Noise& noise = *std::construct_at(&table_[i].noise);
      SetNoise(observations, d, sensors[observations.SensorOf(d)], model, used, noise);
      separable &= IsSeparable(noise, observations.frame, model.motion.height_scale.value_or(1));
      measures_velocity |= used.HasRate(d) || noise.velocity_rows > 0;
      size_variance = std::max(size_variance, noise.covariance[2][2]);
    }
    const std::scoped_lock lock(mutex);
    separable_ &= separable;
    measures_velocity_ |= measures_velocity;
    largest_size_variance_ = std::max(largest_size_variance_, size_variance);
  });
}

void SensorNoise::AddVelocityRows(Index detection, MeasurementRows& rows) const {
  const Noise& noise = (*this)[detection];
  if (noise.has_rate) rows.Add() = {.velocity = noise.rate_row, .value = noise.rate};
  for (int axis = 0; axis < noise.velocity_rows; ++axis) {
    MeasurementRow& row = rows.Add();
    row.velocity[axis] = 1 / std::sqrt(noise.velocity_variance);
    row.value = row.velocity[axis] * observations_.details[detection].velocity[axis];
  }
}

}  // namespace hindsight::internal

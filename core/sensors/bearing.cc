#include "core/sensors/bearing.h"

#include <map>

#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/sensors/polar.h"

namespace hindsight::internal {
namespace {

// Far enough for a direction to survive rounding, and too near for the earth to curve.
constexpr double kProvisionalRange = 100;
constexpr int kRangeSamples = 400;

double CrossOf(const Vector3& a, const Vector3& b) { return a[0] * b[1] - a[1] * b[0]; }

Vector3 BetweenSensors(const Observations& observations, Index a, Index b) {
  const Point& from = observations.ScanOf(a).origin;
  const Point& to = observations.ScanOf(b).origin;
  return {to[0] - from[0], to[1] - from[1], 0};
}

// How far along `own` the two bearings cross. Unset if they do not, or only at a glance.
std::optional<double> RangeOfCrossing(const Observations& observations, Index own, Index other) {
  constexpr double kLeastSine = 0.02;
  const Vector3 a = observations.LineOfSight(own);
  const Vector3 b = observations.LineOfSight(other);
  const Vector3 baseline = BetweenSensors(observations, own, other);
  const double cross = CrossOf(a, b);
  if (std::abs(cross) < kLeastSine * Square(kProvisionalRange)) return std::nullopt;
  const double along = CrossOf(baseline, b) / cross;
  if (!(along > 0 && CrossOf(baseline, a) / cross > 0)) return std::nullopt;
  return along * kProvisionalRange;
}

}  // namespace

Point PlaceBearing(const Observations& observations, const Point& sensor,
                   const Detection& detection) {
  Coordinates polar = detection.values;
  polar.insert(polar.begin(), kProvisionalRange);
  return observations.frame == Frame::kGeodetic ? observations.projection.Locate(sensor, polar)
                                                : PlacePolar(sensor, polar);
}

void GuessRangesOfBearings(Observations& observations) {
  if (std::ranges::none_of(observations.sensors, &SensorInfo::bearing)) return;
  std::vector<std::vector<Index>> of_sensor(observations.sensors.size());
  std::vector<Index> positions;
  for (Index d = 0; d < observations.size(); ++d)
    (observations.IsBearing(d) ? of_sensor[observations.SensorOf(d)] : positions).push_back(d);
  Random random(1);
  for (std::size_t i = 0; i < of_sensor.size(); ++i) {
    std::vector<double> ranges;
    for (int sample = 0; sample < kRangeSamples && !of_sensor[i].empty(); ++sample) {
      const Index own = of_sensor[i][random.Below(of_sensor[i].size())];
      if (!positions.empty()) {
        const Point& place = observations.position[positions[random.Below(positions.size())]];
        const Point& origin = observations.ScanOf(own).origin;
        ranges.push_back(std::hypot(place[0] - origin[0], place[1] - origin[1]));
      } else if (const auto range =
                     RangeOfCrossing(observations, own, random.Below(observations.size()))) {
        ranges.push_back(*range);
      }
    }
    std::erase(ranges, 0);
    if (ranges.empty()) ranges = {kProvisionalRange};
    SensorInfo& sensor = observations.sensors[i];
    sensor.typical_range = Median(ranges);
    sensor.range_spread =
        std::max(sensor.typical_range / 2, (Quantile(ranges, 0.84) - Quantile(ranges, 0.16)) / 2);
  }
  for (Index d = 0; d < observations.size(); ++d) {
    if (!observations.IsBearing(d)) continue;
    const Vector3 sight = observations.LineOfSight(d);
    const double further =
        observations.sensors[observations.SensorOf(d)].typical_range / kProvisionalRange - 1;
    for (int axis = 0; axis < 3; ++axis) observations.position[d][axis] += further * sight[axis];
  }
}

bool BearingsFixRange(const Observations& observations) {
  // Of the typical range. Where other sensors give positions, one platform's wandering is no use.
  constexpr double kLeastBaseline = 0.02;
  const bool alone = std::ranges::all_of(observations.scans, [&](const ScanInfo& scan) {
    return scan.begin == scan.end || observations.sensors[scan.sensor].bearing();
  });
  // One platform's sensors seem apart too, but only once across a pause and twice at a faulty fix.
  constexpr int kLeastTurnsApart = 4;
  std::map<std::pair<int, int>, int> turns_apart;  // In a row, by pair of sensors.
  const ScanInfo* earlier = nullptr;
  for (const ScanInfo& scan : observations.scans) {
    const SensorInfo& sensor = observations.sensors[scan.sensor];
    if (!sensor.bearing() || scan.begin == scan.end) continue;
    if (earlier != nullptr && (alone || earlier->sensor != scan.sensor)) {
      const bool apart =
          std::hypot(scan.origin[0] - earlier->origin[0], scan.origin[1] - earlier->origin[1]) >
          kLeastBaseline * sensor.typical_range;
      int& turns = turns_apart[std::minmax(earlier->sensor, scan.sensor)];
      turns = apart ? turns + 1 : 0;
      if (turns >= (alone ? 1 : kLeastTurnsApart)) return true;
    }
    if (earlier == nullptr || !alone) earlier = &scan;
  }
  return false;
}

Noise BearingNoise(const Observations& observations, Index detection, const SensorModel& sensor) {
  const SensorInfo& info = observations.sensors[observations.SensorOf(detection)];
  Noise noise{.rows = observations.DimensionsOf(detection), .bearing = true};
  Vector3 sigmas = {info.range_spread, 0, 0};
  const std::vector<double>& own = observations.source[detection]->covariance;
  for (int angle = 0; angle + 1 < noise.rows; ++angle) {
    sigmas[angle + 1] = !own.empty() ? std::sqrt(angle == 0 ? own.front() : own.back())
                        : angle == 0 ? *sensor.azimuth_noise_deg
                                     : *sensor.elevation_noise_deg;
    noise.angle_sigmas[angle] = sigmas[angle + 1] * kRadiansPerDegree;
    noise.log_volume += std::log(noise.angle_sigmas[angle] * std::sqrt(kTwoPi));
  }
  noise.covariance = PolarCovariance(observations.LineOfSight(detection), sigmas);
  noise.largest_variance = Square(noise.angle_sigmas[0] * info.typical_range);
  return noise;
}

void AddBearingRows(const Observations& observations, Index detection, const Noise& noise,
                    const Vector3& about, MeasurementRows& rows) {
  const Point& origin = observations.ScanOf(detection).origin;
  const Vector3 seen = observations.LineOfSight(detection);
  const Vector3 sight = {about[0] - origin[0], about[1] - origin[1], about[2] - origin[2]};
  const double level_squared = std::max(Square(sight[0]) + Square(sight[1]), 1e-100);
  const auto add = [&](const Vector3& slope, double error, double sigma) {
    MeasurementRow& row = rows.Add();
    row.value = error / sigma;
    for (int axis = 0; axis < noise.rows; ++axis) {
      row.position[axis] = slope[axis] / sigma;
      row.value += row.position[axis] * about[axis];
    }
  };
  add({sight[1] / level_squared, -sight[0] / level_squared, 0},
      std::atan2(CrossOf(seen, sight), seen[0] * sight[0] + seen[1] * sight[1]),
      noise.angle_sigmas[0]);
  if (noise.rows < 3) return;
  const double level = std::sqrt(level_squared);
  const double range_squared = level_squared + Square(sight[2]);
  const double tilt = -sight[2] / (level * range_squared);
  add({tilt * sight[0], tilt * sight[1], level / range_squared},
      std::atan2(seen[2], std::hypot(seen[0], seen[1])) - std::atan2(sight[2], level),
      noise.angle_sigmas[1]);
}

}  // namespace hindsight::internal

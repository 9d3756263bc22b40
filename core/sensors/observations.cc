#include "core/sensors/observations.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>
#include <tuple>

#include "core/attributes/scores.h"
#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

Point ToPoint(const Coordinates& values) {
  Point point{};
  std::copy(values.begin(), values.end(), point.begin());
  return point;
}

Point Place(const Observations& observations, const Scan& scan, const Coordinates& values) {
  const bool geodetic = observations.frame == Frame::kGeodetic;
  Point point = ToPoint(values);
  if (scan.measurement == Measurement::kPolar) {
    const Point sensor = ToPoint(scan.sensor_position);
    point = geodetic ? observations.projection.Locate(sensor, values) : PlacePolar(sensor, values);
  } else if (geodetic) {
    point = observations.projection.ToPlane(point);
  } else if (observations.frame == Frame::kImage) {
    point[0] += point[2] / 2;
    point[1] += point[3] / 2;
  }
  if (std::ssize(values) < observations.dimensions) point[2] = std::nan("");
  return point;
}

std::map<std::string, int> ListSensors(const Window& window, Observations& observations) {
  std::map<std::string, int> number_of;
  for (const Scan& scan : window.scans) number_of.try_emplace(scan.sensor);
  for (auto& [name, number] : number_of) {
    number = static_cast<int>(observations.sensors.size());
    observations.sensors.push_back({.name = name});
  }
  return number_of;
}

void DescribeScan(const Scan& scan, Observations& observations, ScanInfo& info) {
  SensorInfo& sensor = observations.sensors[info.sensor];
  sensor.polar |= scan.measurement == Measurement::kPolar && !scan.detections.empty();
  if (info.time_label == nullptr || info.time_label->empty()) info.time_label = &scan.time_label;
  if (scan.sensor_position.empty()) return;
  sensor.has_position = true;
  info.origin = ToPoint(scan.sensor_position);
  if (!scan.sensor_velocity.empty()) info.velocity = ToPoint(scan.sensor_velocity);
  if (observations.frame != Frame::kGeodetic) return;
  info.origin = observations.projection.ToPlane(info.origin);
  if (scan.sensor_velocity.empty()) return;
  const auto axes = observations.projection.LocalAxes(info.origin);
  const Point local = info.velocity;
  info.velocity[0] = axes[0] * local[0] + axes[1] * local[1];
  info.velocity[1] = axes[2] * local[0] + axes[3] * local[1];
}

// Central differences, for the scans whose sensor velocity is still NaN.
void DeriveSensorVelocities(Observations& observations) {
  std::vector<std::vector<ScanInfo*>> by_sensor(observations.sensors.size());
  for (ScanInfo& scan : observations.scans) by_sensor[scan.sensor].push_back(&scan);
  for (const auto& scans : by_sensor) {
    for (std::size_t i = 0; i < scans.size(); ++i) {
      if (!std::isnan(scans[i]->velocity[0])) continue;
      const ScanInfo& before = *scans[i > 0 ? i - 1 : i];
      const ScanInfo& after = *scans[std::min(i + 1, scans.size() - 1)];
      const double elapsed = after.time - before.time;
      for (int axis = 0; axis < 3; ++axis) {
        scans[i]->velocity[axis] =
            elapsed > 0 ? (after.origin[axis] - before.origin[axis]) / elapsed : 0;
      }
    }
  }
}

void MeasureHeights(Observations& observations) {
  if (observations.dimensions != 3) return;
  std::vector<double> heights;
  for (const Point& point : observations.position) {
    if (!std::isnan(point[2])) heights.push_back(point[2]);
  }
  observations.typical_height = Median(heights);
  const double spread = Quantile(heights, 0.99) - Quantile(heights, 0.01);
  observations.height_spread = spread > 0 ? spread : 1;
}

struct PlacedDetection {
  Point position;
  std::int64_t id;
  const Detection* source;
};

void AppendScan(std::vector<PlacedDetection>& placed, ScanInfo scan, Observations& observations) {
  std::sort(placed.begin(), placed.end(), [](const PlacedDetection& a, const PlacedDetection& b) {
    return std::tie(a.position[1], a.position[0], a.id) <
           std::tie(b.position[1], b.position[0], b.id);
  });
  SensorInfo& sensor = observations.sensors[scan.sensor];
  scan.begin = observations.size();
  for (const PlacedDetection& detection : placed) {
    observations.position.push_back(detection.position);
    observations.id.push_back(detection.id);
    observations.source.push_back(detection.source);
    observations.scan_of.push_back(observations.scan_count());
    sensor.has_third_value |= detection.source->values.size() > 2;
    sensor.has_range_rate |= detection.source->range_rate.has_value();
    sensor.needs_noise |= detection.source->covariance.empty();
  }
  scan.end = observations.size();
  if (observations.step_times.empty() || observations.step_times.back() < scan.time) {
    observations.step_times.push_back(scan.time);
  }
  scan.step = static_cast<int>(observations.step_times.size()) - 1;
  observations.scans.push_back(scan);
}

}  // namespace

std::array<double, 2> Observations::MapValues(Index detection) const {
  if (frame == Frame::kImage) return {position[detection][0], position[detection][1]};
  const Coordinates& values = source[detection]->values;
  if (!sensors[SensorOf(detection)].polar)
    return {values[0], frame == Frame::kGeodetic ? projection.Unwrapped(values[1]) : values[1]};
  return {values[0], values[1] - 360 * std::floor(values[1] / 360)};
}

int CountDimensions(const Window& window) {
  std::size_t dimensions = window.frame == Frame::kImage ? 4 : 2;
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections) {
      dimensions = std::max(dimensions, detection.values.size());
    }
  }
  return static_cast<int>(dimensions);
}

std::optional<Observations> Observe(const Window& window, absl::FunctionRef<bool()> interrupted) {
  Observations observations{.frame = window.frame, .dimensions = CountDimensions(window)};
  if (window.frame == Frame::kGeodetic) observations.projection = Projection(window);
  const std::map<std::string, int> sensor_number = ListSensors(window, observations);

  struct Given {
    double time;
    int sensor;
    std::int64_t first_id;
    const Scan* scan;
  };
  std::vector<Given> given;
  std::int64_t count = 0;
  for (const Scan& scan : window.scans) {
    given.push_back({scan.time, sensor_number.at(scan.sensor), count, &scan});
    count += std::ssize(scan.detections);
  }
  std::ranges::stable_sort(given, {},
                           [](const Given& each) { return std::pair(each.time, each.sensor); });
  observations.position.reserve(count);

  std::vector<PlacedDetection> placed;
  std::int64_t work = 0;
  for (auto next = given.begin(); next != given.end();) {
    ScanInfo info{.time = next->time, .sensor = next->sensor, .velocity = {std::nan("")}};
    placed.clear();
    for (; next != given.end() && next->time == info.time && next->sensor == info.sensor; ++next) {
      DescribeScan(*next->scan, observations, info);
      std::int64_t id = next->first_id;
      for (const Detection& detection : next->scan->detections) {
        if (++work % 2048 == 0 && interrupted()) return std::nullopt;
        placed.push_back({Place(observations, *next->scan, detection.values),
                          detection.id.value_or(id++), &detection});
      }
    }
    AppendScan(placed, info, observations);
  }
  DeriveSensorVelocities(observations);
  MeasureHeights(observations);
  observations.score_log_odds = ScoreLogOdds(observations);
  return observations;
}

}  // namespace hindsight::internal

#include "core/sensors/observations.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <span>
#include <tuple>

#include "core/base/run_control.h"
#include "core/base/statistics.h"
#include "core/sensors/background.h"
#include "core/sensors/bearing.h"
#include "core/sensors/overlap.h"
#include "core/sensors/polar.h"

namespace hindsight::internal {
namespace {

Point ToPoint(const Coordinates& values) {
  Point point{};
  std::copy(values.begin(), values.end(), point.begin());
  return point;
}

int DimensionsMeasured(const Scan& scan, const Detection& detection) {
  const bool one_more = scan.measurement == Measurement::kBearing || detection.altitude;
  return static_cast<int>(detection.values.size()) + (one_more ? 1 : 0);
}

Point LocateDetection(const Observations& observations, const Scan& scan,
                      const Detection& detection) {
  Point point = ToPoint(detection.values);
  if (scan.measurement == Measurement::kPolar) {
    point = PlacePolarDetection(observations, ToPoint(scan.sensor_position), detection);
  } else if (scan.measurement == Measurement::kBearing) {
    point = PlaceBearing(observations, ToPoint(scan.sensor_position), detection);
  } else if (observations.frame == Frame::kGeodetic) {
    point = observations.projection.ToPlane(point);
  } else if (observations.frame == Frame::kImage) {
    point[0] += point[2] / 2;
    point[1] += point[3] / 2;
  }
  if (DimensionsMeasured(scan, detection) < observations.dimensions) point[2] = kAbsent;
  return point;
}

// Turns east and north at `place` into the core's axes.
template <class Vector>
void TurnToPlane(const Observations& observations, const Point& place, Vector& vector) {
  if (observations.frame != Frame::kGeodetic) return;
  const auto axes = observations.projection.LocalAxes(place);
  const double east = vector[0];
  vector[0] = axes[0] * east + axes[1] * vector[1];
  vector[1] = axes[2] * east + axes[3] * vector[1];
}

void ReadDetails(Observations& observations) {
  const auto says_more = [](const SensorInfo& sensor) {
    return sensor.has_range_rate || sensor.has_velocity || sensor.has_score;
  };
  if (observations.dimensions == 2 && std::ranges::none_of(observations.sensors, says_more)) return;
  observations.details.resize(observations.size());
  for (Index d = 0; d < observations.size(); ++d) {
    const Detection& source = *observations.source[d];
    Details& details = observations.details[d];
    details.range_rate = source.range_rate.value_or(kAbsent);
    details.score = source.score.value_or(kAbsent);
    if (source.velocity.empty()) continue;
    std::copy_n(source.velocity.begin(),
                std::min<int>(source.velocity.size(), observations.dimensions),
                details.velocity.begin());
    TurnToPlane(observations, observations.position[d], details.velocity);
  }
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
  if (!scan.detections.empty()) sensor.measurement = scan.measurement;
  if (info.time_label == nullptr || info.time_label->empty()) info.time_label = &scan.time_label;
  if (scan.sensor_position.empty()) return;
  sensor.has_position = true;
  info.origin = ToPoint(scan.sensor_position);
  if (!scan.sensor_velocity.empty()) info.velocity = ToPoint(scan.sensor_velocity);
  if (observations.frame != Frame::kGeodetic) return;
  info.origin = observations.projection.ToPlane(info.origin);
  if (!scan.sensor_velocity.empty()) TurnToPlane(observations, info.origin, info.velocity);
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

// One of the window's scans. Those of one time and sensor are joined.
struct GivenScan {
  double time;
  int sensor;
  std::int64_t first_id;
  const Scan* scan;
};

// Returns, by the scans that it adds, those that each joins.
std::vector<std::span<const GivenScan>> LayOutScans(std::span<const GivenScan> given,
                                                    Observations& observations) {
  std::vector<std::span<const GivenScan>> joined;
  Index count = 0;
  for (auto next = given.begin(); next != given.end();) {
    const auto first = next;
    ScanInfo info{
        .time = next->time, .sensor = next->sensor, .begin = count, .velocity = {kAbsent}};
    for (; next != given.end() && next->time == info.time && next->sensor == info.sensor; ++next) {
      DescribeScan(*next->scan, observations, info);
      count += static_cast<Index>(next->scan->detections.size());
    }
    info.end = count;
    if (!observations.scans.empty()) {
      const ScanInfo& last = observations.scans.back();
      info.step = last.step + (last.time < info.time ? 1 : 0);
    }
    observations.scans.push_back(info);
    joined.emplace_back(first, next);
  }
  observations.position.resize(count);
  observations.id.resize(count);
  observations.source.resize(count);
  observations.scan_of.resize(count);
  return joined;
}

void PlaceScan(int number, std::span<const GivenScan> joined, absl::FunctionRef<bool()> interrupted,
               Observations& observations) {
  thread_local std::vector<PlacedDetection> placed;
  placed.clear();
  Index d = observations.scans[number].begin;
  for (const GivenScan& given : joined) {
    std::int64_t id = given.first_id;
    for (const Detection& detection : given.scan->detections) {
      if ((d + placed.size()) % 2048 == 2047 && interrupted()) return;
      placed.push_back({LocateDetection(observations, *given.scan, detection),
                        detection.id.value_or(id++), &detection});
    }
  }
  std::sort(placed.begin(), placed.end(), [](const PlacedDetection& a, const PlacedDetection& b) {
    return std::tie(a.position[1], a.position[0], a.id) <
           std::tie(b.position[1], b.position[0], b.id);
  });
  for (const PlacedDetection& detection : placed) {
    observations.position[d] = detection.position;
    observations.id[d] = detection.id;
    observations.source[d] = detection.source;
    observations.scan_of[d++] = number;
  }
}

void NoteWhatIsReported(const Detection& detection, SensorInfo& sensor) {
  sensor.has_detections = true;
  const bool angles = sensor.measurement != Measurement::kPosition;
  const bool third = detection.values.size() > (sensor.bearing() ? 1 : 2);
  sensor.has_elevation |= angles && third;
  sensor.has_height |= angles ? detection.altitude.has_value() : third;
  if (const auto& velocity = detection.velocity; !velocity.empty()) {
    const double speed = std::hypot(velocity[0], velocity[1]);
    sensor.has_velocity = true;
    sensor.reports_rest |= speed == 0;
    if (speed > 0) sensor.least_speed = std::min(sensor.least_speed, speed);
  }
  sensor.has_score |= detection.score.has_value();
  sensor.has_range_rate |= detection.range_rate.has_value();
  sensor.has_attributes |= !detection.class_label.empty() || !detection.identity.empty() ||
                           !detection.size.empty() || !detection.embedding.empty();
  sensor.needs_noise |= detection.covariance.empty();
  sensor.has_covariance |= !detection.covariance.empty();
}

}  // namespace

Vector3 Observations::LineOfSight(Index detection) const {
  const Point& place = position[detection];
  const Point& origin = ScanOf(detection).origin;
  return {place[0] - origin[0], place[1] - origin[1],
          DimensionsOf(detection) == 3 ? place[2] - origin[2] : 0};
}

std::array<double, 2> Observations::SensorValues(Index detection) const {
  const SensorInfo& sensor = sensors[SensorOf(detection)];
  if (sensor.measurement == Measurement::kPosition) return FrameValues(detection);
  const Coordinates& values = source[detection]->values;
  const double azimuth = values[sensor.bearing() ? 0 : 1];
  return {sensor.bearing() ? 0 : values[0],
          azimuth >= 0 && azimuth < 360 ? azimuth : azimuth - 360 * std::floor(azimuth / 360)};
}

std::array<double, 2> Observations::FrameValues(Index detection) const {
  const ScanInfo& scan = ScanOf(detection);
  const Point& place = position[detection];
  if (frame != Frame::kGeodetic) {
    const Point seen = scan.AsSeen(place);
    return {seen[0], seen[1] - anchor_drop * place[3]};
  }
  const Point geodetic = sensors[scan.sensor].measurement == Measurement::kPosition
                             ? ToPoint(source[detection]->values)
                             : projection.ToGeodetic(place);
  return {geodetic[0], projection.Unwrapped(geodetic[1])};
}

int CountDimensions(const Window& window) {
  int dimensions = window.frame == Frame::kImage ? 4 : 2;
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections)
      dimensions = std::max(dimensions, DimensionsMeasured(scan, detection));
  }
  return dimensions;
}

std::optional<Observations> Observe(const Window& window, absl::FunctionRef<bool()> interrupted,
                                    RunControl* run) {
  Observations observations{.frame = window.frame};
  if (window.frame == Frame::kGeodetic) observations.projection = Projection(window);
  const std::map<std::string, int> sensor_number = ListSensors(window, observations);

  std::vector<GivenScan> given;
  std::int64_t count = 0;
  for (const Scan& scan : window.scans) {
    given.push_back({scan.time, sensor_number.at(scan.sensor), count, &scan});
    count += std::ssize(scan.detections);
  }
  std::ranges::stable_sort(given, {},
                           [](const GivenScan& each) { return std::pair(each.time, each.sensor); });
  const auto size = static_cast<Index>(count);
  std::vector<std::span<const GivenScan>> joined;
  BothParts(
      run, size, [&] { joined = LayOutScans(given, observations); },
      [&] { observations.dimensions = CountDimensions(window); });
  std::atomic<bool> stopped = false;
  std::vector<SensorInfo> sensors = observations.sensors;  // Placing reads the others meanwhile.
  BothParts(
      run, size,
      [&] {
        ForEachPart(run, observations.scan_count(), size, [&](int number, int) {
          if (stopped) return;
          PlaceScan(
              number, joined[number], [&] { return interrupted() && (stopped = true); },
              observations);
        });
      },
      [&] {
        for (const GivenScan& each : given) {
          for (const Detection& detection : each.scan->detections)
            NoteWhatIsReported(detection, sensors[each.sensor]);
        }
      });
  if (stopped) return std::nullopt;
  observations.sensors = std::move(sensors);
  std::vector<double> times;
  for (const ScanInfo& scan : observations.scans) {
    if (scan.step == std::ssize(times)) times.push_back(scan.time);
  }
  observations.timeline = Timeline(std::move(times));
  DeriveSensorVelocities(observations);
  GuessRangesOfBearings(observations);
  MeasureHeights(observations);
  ReadDetails(observations);
  BothParts(
      run, static_cast<Index>(observations.details.size()),
      [&] { MeasureBackground(observations, run); }, [&] { MeasureOverlaps(observations); });
  return observations;
}

}  // namespace hindsight::internal

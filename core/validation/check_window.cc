#include <algorithm>
#include <map>

#include "core/base/types.h"
#include "core/validation/checker.h"

namespace hindsight::internal {
namespace {

constexpr Range kLatitude = {-90, 90, "a latitude in [-90, 90]"};
constexpr Range kLongitude = {-180, 360, "a longitude in [-180, 360]"};
constexpr Range kDistance = {0, kLargestValue, "a range in [0, 1e15]"};
constexpr Range kElevation = {-90, 90, "an elevation in [-90, 90] degrees"};
constexpr Range kBoxSize = {0, kLargestValue, "a size in [0, 1e15]"};

using Ranges = std::array<Range, kMaxDimensions>;

Ranges RangesOf(Frame frame, Measurement measurement) {
  if (measurement == Measurement::kPolar) return {kDistance, kAnyValue, kElevation, kAnyValue};
  if (frame == Frame::kGeodetic) return {kLatitude, kLongitude, kAnyValue, kAnyValue};
  if (frame == Frame::kImage) return {kAnyValue, kAnyValue, kBoxSize, kBoxSize};
  return {kAnyValue, kAnyValue, kAnyValue, kAnyValue};
}

// Paths are made only on failure, since a window may hold a million detections.
template <class MakePath>
void CheckValues(const Coordinates& values, int fewest, int most, const Ranges& ranges,
                 const MakePath& path, Checker& check) {
  if (std::ssize(values) < fewest || std::ssize(values) > most) {
    return check.Fail(path(), "must have ", fewest, most > fewest ? absl::StrCat(" to ", most) : "",
                      " values, but has ", values.size());
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!ranges[i].Holds(values[i]))
      check.Within(absl::StrCat(path(), "[", i, "]"), values[i], ranges[i]);
  }
}

void CheckScan(Frame frame, const Scan& scan, int number, Checker& check) {
  const auto field = [&](const char* name) {
    return absl::StrCat("window.scans[", number, "].", name);
  };
  const bool polar = scan.measurement == Measurement::kPolar;
  constexpr Range kTime = {-kLargestTime, kLargestTime, "a finite number within ±1e19"};
  if (!kTime.Holds(scan.time)) check.Within(field("time"), scan.time, kTime);
  if (polar && frame == Frame::kImage)
    check.Fail(field("measurement"), "cannot be polar in an image");
  if (!scan.sensor_position.empty() || (polar && frame == Frame::kGeodetic)) {
    const Frame terms = frame == Frame::kGeodetic ? frame : Frame::kCartesian;
    CheckValues(
        scan.sensor_position, 2, 3, RangesOf(terms, Measurement::kPosition),
        [&] { return field("sensor_position"); }, check);
  }
  if (!scan.sensor_velocity.empty()) {
    CheckValues(
        scan.sensor_velocity, 2, 3, RangesOf(Frame::kCartesian, Measurement::kPosition),
        [&] { return field("sensor_velocity"); }, check);
  }

  const Ranges ranges = RangesOf(frame, scan.measurement);
  const int fewest = frame == Frame::kImage ? 4 : 2;
  const int most = polar || frame == Frame::kGeodetic ? 3 : 4;
  for (std::size_t i = 0; i < scan.detections.size() && check.ok(); ++i) {
    const Detection& detection = scan.detections[i];
    const auto own = [&](const char* name) {
      return absl::StrCat(field("detections["), i, "].", name);
    };
    CheckValues(
        detection.values, fewest, most, ranges, [&] { return own("values"); }, check);
    if (detection.id.value_or(0) < 0) check.Fail(own("id"), "must not be negative");
    if (!kAnyValue.Holds(detection.score.value_or(0)))
      check.Within(own("score"), detection.score, kAnyValue);
    if (detection.range_rate && !polar) check.Fail(own("range_rate"), "needs a polar measurement");
    if (!kAnyValue.Holds(detection.range_rate.value_or(0))) {
      check.Within(own("range_rate"), detection.range_rate, kAnyValue);
    }
    if (detection.covariance.empty() || !check.ok()) continue;
    const int side = static_cast<int>(detection.values.size());
    if (const char* fault =
            FindCovarianceFault(detection.covariance, side, Definiteness::kPositive)) {
      check.Fail(own("covariance"), fault);
    }
  }
}

void CheckIds(const Window& window, Checker& check) {
  const std::int64_t count = CountDetections(window);
  std::vector<std::int64_t> ids;
  for (const Scan& scan : window.scans) {
    for (const Detection& detection : scan.detections) {
      if (detection.id) ids.push_back(*detection.id);
    }
  }
  if (ids.empty()) return;
  if (!std::is_sorted(ids.begin(), ids.end())) std::sort(ids.begin(), ids.end());
  const auto twice = std::adjacent_find(ids.begin(), ids.end());
  if (twice == ids.end() && std::ssize(ids) == count) return;
  bool seen = false;
  for (std::size_t s = 0; s < window.scans.size(); ++s) {
    for (std::size_t d = 0; d < window.scans[s].detections.size(); ++d) {
      const std::optional<std::int64_t>& id = window.scans[s].detections[d].id;
      const bool repeated = twice != ids.end() && id == *twice && std::exchange(seen, true);
      if (id && !repeated) continue;
      return check.Fail(absl::StrCat("window.scans[", s, "].detections[", d, "].id"),
                        id ? absl::StrCat(*id, " is used twice") : "must be set, since others are");
    }
  }
}

void CheckSteps(const Window& window, Checker& check) {
  std::vector<std::pair<double, int>> times;
  times.reserve(window.scans.size());
  for (const Scan& scan : window.scans) times.emplace_back(scan.time, times.size());
  std::sort(times.begin(), times.end());
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double step = times[i].first - times[i - 1].first;
    if (step == 0 || step >= kShortestStep) continue;
    return check.Fail(absl::StrCat("window.scans[", times[i].second, "].time"),
                      "is within 1e-12 of another scan's; use a smaller unit of time");
  }
}

}  // namespace

void CheckWindow(const Window& window, Checker& check) {
  if (CountDetections(window) + std::ssize(window.scans) > std::numeric_limits<Index>::max() / 16) {
    return check.Fail("window", "holds too many detections");
  }
  std::map<std::string, Measurement> measurement_of;
  for (int number = 0; number < std::ssize(window.scans) && check.ok(); ++number) {
    const Scan& scan = window.scans[number];
    CheckScan(window.frame, scan, number, check);
    if (scan.detections.empty()) continue;
    if (measurement_of.try_emplace(scan.sensor, scan.measurement).first->second !=
        scan.measurement) {
      check.Fail(absl::StrCat("window.scans[", number, "].measurement"),
                 "differs from that of the same sensor's other scans");
    }
  }
  if (check.ok()) CheckSteps(window, check);
  if (check.ok()) CheckIds(window, check);
}

}  // namespace hindsight::internal

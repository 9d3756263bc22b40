#include <algorithm>
#include <functional>
#include <map>
#include <mutex>

#include "absl/strings/escaping.h"
#include "core/base/run_control.h"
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
  if (measurement == Measurement::kBearing) return {kAnyValue, kElevation, kAnyValue, kAnyValue};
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

// The field and what is wrong with it, or nulls.
std::pair<const char*, const char*> FindFaultInDetails(Frame frame, const Scan& scan,
                                                       const Detection& detection) {
  const auto all_hold = [](const auto& values, const Range& range) {
    return std::ranges::all_of(values, [&](double value) { return range.Holds(value); });
  };
  const bool is_point = frame != Frame::kImage && scan.measurement != Measurement::kBearing;
  if (detection.range_rate && !is_point) return {"range_rate", "cannot go with a box or a bearing"};
  if (detection.range_rate && frame == Frame::kGeodetic && scan.sensor_position.empty())
    return {"range_rate", "needs the sensor's position in a geodetic window"};
  if (!detection.velocity.empty() && !is_point)
    return {"velocity", "cannot go with a box or a bearing"};
  if (detection.velocity.size() == 1 || detection.velocity.size() > 3 ||
      !all_hold(detection.velocity, kAnyValue))
    return {"velocity", "must be 2 or 3 finite numbers within ±1e15"};
  if (detection.altitude &&
      (scan.measurement != Measurement::kPolar || detection.values.size() != 2))
    return {"altitude", "needs a polar measurement with no elevation"};
  if (!kAnyValue.Holds(detection.altitude.value_or(0)))
    return {"altitude", "must be a finite number within ±1e15"};
  static_assert(kMaxLabelBytes == 256 && kMaxEmbeddingLength == 2048);
  if (detection.class_label.size() > kMaxLabelBytes)
    return {"class_label", "must have at most 256 bytes"};
  if (detection.identity.size() > kMaxLabelBytes)
    return {"identity", "must have at most 256 bytes"};
  if (!detection.size.empty() && frame == Frame::kImage) return {"size", "cannot go with a box"};
  if (detection.size.size() > 3 || !all_hold(detection.size, kBoxSize))
    return {"size", "must be at most 3 numbers in [0, 1e15]"};
  if (detection.embedding.size() > kMaxEmbeddingLength || !all_hold(detection.embedding, kAnyValue))
    return {"embedding", "must be at most 2048 finite numbers within ±1e15"};
  return {};
}

void CheckEmbeddingLengths(const Window& window, Checker& check) {
  std::size_t length = 0;
  for (std::size_t s = 0; s < window.scans.size(); ++s) {
    for (std::size_t d = 0; d < window.scans[s].detections.size(); ++d) {
      const std::size_t own = window.scans[s].detections[d].embedding.size();
      if (length == 0) length = own;
      if (own == 0 || own == length) continue;
      return check.Fail(absl::StrCat("window.scans[", s, "].detections[", d, "].embedding"), "has ",
                        own, " values, but an earlier one has ", length);
    }
  }
}

// Every track is followed through every scan, so a small request could otherwise ask for any amount
// of work and output.
void CheckEmptyScans(const Window& window, Checker& check) {
  constexpr std::int64_t kAlwaysAllowed = 4'000'000;
  constexpr std::int64_t kPerDetection = 1000;
  std::int64_t empty = 0;
  std::int64_t fullest = 0;
  for (const Scan& scan : window.scans) {
    empty += scan.detections.empty() ? 1 : 0;
    fullest = std::max<std::int64_t>(fullest, std::ssize(scan.detections));
  }
  const std::int64_t most = kAlwaysAllowed + kPerDetection * CountDetections(window);
  if (empty * fullest <= most) return;
  check.Fail("window.scans", "has ", empty, " empty scans and one of ", fullest,
             " detections, whose product must be at most ", most, "; leave out empty scans");
}

void CheckScan(Frame frame, const Scan& scan, int number, Checker& check) {
  const auto field = [&](const char* name) {
    return absl::StrCat("window.scans[", number, "].", name);
  };
  const bool bearing = scan.measurement == Measurement::kBearing;
  const bool polar = scan.measurement == Measurement::kPolar || bearing;
  constexpr Range kTime = {-kLargestTime, kLargestTime, "a finite number within ±1e19"};
  if (!kTime.Holds(scan.time)) check.Within(field("time"), scan.time, kTime);
  if (polar && frame == Frame::kImage)
    check.Fail(field("measurement"), "cannot be polar or a bearing in an image");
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
  const int fewest = bearing ? 1 : frame == Frame::kImage ? 4 : 2;
  const int most = bearing ? 2 : polar || frame == Frame::kGeodetic ? 3 : 4;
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
    if (const auto [name, fault] = FindFaultInDetails(frame, scan, detection); name != nullptr)
      check.Fail(own(name), fault);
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
  ids.reserve(count);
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

const char* Plural(Measurement measurement) {
  if (measurement == Measurement::kPosition) return "positions";
  return measurement == Measurement::kPolar ? "ranges with azimuths" : "bearings";
}

void CheckMeasurements(const Window& window, Checker& check) {
  std::map<std::string, Measurement> measurement_of;
  for (std::size_t number = 0; number < window.scans.size(); ++number) {
    const Scan& scan = window.scans[number];
    if (scan.detections.empty()) continue;
    const Measurement first =
        measurement_of.try_emplace(scan.sensor, scan.measurement).first->second;
    if (scan.measurement == first) continue;
    return check.Fail(absl::StrCat("window.scans[", number, "].measurement"), "sensor \"",
                      absl::Utf8SafeCEscape(scan.sensor), "\" gives ", Plural(scan.measurement),
                      " here, but ", Plural(first),
                      " in an earlier scan. Give each kind a sensor name of its own");
  }
}

// Makes `count` checks side by side, and keeps the fault of the first that finds one.
void CheckEach(RunControl* run, int count, Index detections,
               absl::FunctionRef<void(int, Checker&)> check_one, Checker& check) {
  std::mutex mutex;
  std::atomic<int> first_failed = count;
  ForEachPart(run, count, detections, [&](int i, int) {
    if (i > first_failed) return;
    Checker own;
    check_one(i, own);
    if (own.ok()) return;
    const std::scoped_lock lock(mutex);
    if (i > first_failed) return;
    first_failed = i;
    check = std::move(own);
  });
}

}  // namespace

void CheckRequest(const Window& window, const Options& options, RunControl* run, Checker& check) {
  const std::int64_t count = CountDetections(window);
  if (count + std::ssize(window.scans) > std::numeric_limits<Index>::max() / 16)
    return check.Fail("window", "holds too many detections");
  if (options.threads > kMostThreads) run = nullptr;
  const auto detections = static_cast<Index>(count);
  CheckEach(
      run, static_cast<int>(window.scans.size()), detections,
      [&](int number, Checker& own) { CheckScan(window.frame, window.scans[number], number, own); },
      check);
  if (!check.ok()) return;
  const auto checks = std::to_array<std::function<void(const Window&, Checker&)>>(
      {CheckMeasurements, CheckEmbeddingLengths, CheckEmptyScans, CheckSteps, CheckIds,
       std::bind_front(CheckOptions, std::cref(options))});
  CheckEach(
      run, checks.size(), detections, [&](int i, Checker& own) { checks[i](window, own); }, check);
}

}  // namespace hindsight::internal

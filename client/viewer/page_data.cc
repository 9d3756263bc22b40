#include "client/viewer/page_data.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/formats/json_text.h"
#include "core/geometry/projection.h"
#include "proto/json.h"

namespace hindsight::viewer {
namespace {

using formats::JsonArray;
using formats::JsonNumber;
using formats::JsonString;

// Enough for an ellipse or a speed on a screen.
constexpr int kShownDigits = 4;

template <typename Values>
std::string Numbers(const Values& values, int digits = formats::kPositionDigits) {
  return JsonArray(values, [digits](double value) { return JsonNumber(value, digits); });
}

// JavaScript's numbers cannot hold every id.
std::string IdText(std::optional<std::int64_t> id) {
  return id ? absl::StrCat("\"", *id, "\"") : "null";
}

Coordinates PlaceOf(const Detection& detection, const Scan& scan,
                    const std::optional<internal::Projection>& earth) {
  internal::Point sensor{};
  std::ranges::copy(scan.sensor_position, sensor.begin());
  Coordinates polar = detection.values;
  if (detection.altitude) {
    const double height = *detection.altitude - sensor[2];
    polar[0] = std::sqrt(std::max(polar[0] * polar[0] - height * height, 0.0));
  }
  const internal::Point place =
      earth ? earth->ToGeodetic(earth->Locate(sensor, polar)) : internal::PlacePolar(sensor, polar);
  Coordinates position(place.begin(), place.begin() + polar.size());
  if (detection.altitude) position.push_back(*detection.altitude);
  return position;
}

// The members of an object, each after a comma, for what a detection says besides where it is.
std::string AttributeData(const Detection& detection) {
  std::string json;
  const auto add = [&](const char* name, const std::string& value) {
    absl::StrAppend(&json, ",\"", name, "\":", value);
  };
  if (!detection.class_label.empty()) add("class", JsonString(detection.class_label));
  if (!detection.identity.empty()) add("identity", JsonString(detection.identity));
  if (detection.score) add("score", JsonNumber(detection.score, kShownDigits));
  if (detection.range_rate) add("range rate", JsonNumber(detection.range_rate, kShownDigits));
  if (!detection.velocity.empty()) add("velocity", Numbers(detection.velocity, kShownDigits));
  if (!detection.size.empty()) add("size", Numbers(detection.size, kShownDigits));
  return json;
}

// [id, position, measured values, attributes]. A bearing has no position.
std::string DetectionData(std::int64_t id, const Detection& detection, const Scan& scan,
                          const std::optional<internal::Projection>& earth) {
  const std::string values = Numbers(detection.values);
  const std::string attributes = AttributeData(detection);
  std::string json = absl::StrCat("[", IdText(id), ",");
  if (scan.measurement == Measurement::kPosition) {
    absl::StrAppend(&json, values, attributes.empty() ? "" : ",null");
  } else {
    const bool polar = scan.measurement == Measurement::kPolar;
    absl::StrAppend(&json, polar ? Numbers(PlaceOf(detection, scan, earth)) : "null", ",", values);
  }
  if (!attributes.empty()) absl::StrAppend(&json, ",{", attributes.substr(1), "}");
  return json + "]";
}

// The xx, xy and yy of a position's covariance, or of a box's centre's.
std::array<double, 3> Ellipse(const TrackPoint& point, Frame frame) {
  const std::size_t size = point.position.size() + point.velocity.size();
  if (point.covariance.size() != size * size) return {};
  const auto at = [&](int i, int j) { return point.covariance[i * size + j]; };
  const auto entry = [&](int i, int j) {
    if (frame != Frame::kImage) return at(i, j);
    return at(i, j) + (at(i + 2, j) + at(i, j + 2)) / 2 + at(i + 2, j + 2) / 4;
  };
  return {entry(0, 0), entry(0, 1), entry(1, 1)};
}

std::string PointData(const TrackPoint& point, const Result& result) {
  // A custom model has its whole state in place of a velocity.
  const bool has_velocity = result.model.motion.kind != Motion::kCustom;
  std::string json = absl::StrCat("[", JsonNumber(point.time, std::nullopt), ",",
                                  IdText(point.detection), ",", Numbers(point.position), ",",
                                  has_velocity ? Numbers(point.velocity, kShownDigits) : "[]", ",",
                                  Numbers(Ellipse(point, result.frame), kShownDigits));
  if (point.link || !point.other_detections.empty()) {
    absl::StrAppend(&json, ",", point.link ? JsonNumber(point.link->confidence) : "null", ",",
                    IdText(point.link.value_or(Link()).rival_detection));
  }
  if (!point.other_detections.empty()) {
    absl::StrAppend(&json, ",", JsonArray(point.other_detections, IdText));
  }
  return json + "]";
}

}  // namespace

std::string WindowData(const Window& window) {
  std::optional<internal::Projection> earth;
  const auto is_polar = [](const Scan& scan) { return scan.measurement == Measurement::kPolar; };
  if (window.frame == Frame::kGeodetic && std::ranges::any_of(window.scans, is_polar)) {
    earth.emplace(window);
  }
  std::int64_t count = 0;
  const auto scan_data = [&](const Scan& scan) {
    const auto detection_data = [&](const Detection& detection) {
      return DetectionData(detection.id.value_or(count++), detection, scan, earth);
    };
    return absl::StrCat(R"({"time":)", JsonNumber(scan.time, std::nullopt), R"(,"label":)",
                        JsonString(scan.time_label), R"(,"sensor":)", JsonString(scan.sensor),
                        R"(,"angles":)",
                        scan.measurement == Measurement::kPosition ? "false" : "true",
                        R"(,"origin":)", Numbers(scan.sensor_position), R"(,"detections":)",
                        JsonArray(scan.detections, detection_data), "}");
  };
  constexpr std::array kFrameNames = {"cartesian", "geodetic", "image"};
  return absl::StrCat(R"({"frame":")", kFrameNames[static_cast<int>(window.frame)], R"(","scans":)",
                      JsonArray(window.scans, scan_data), "}");
}

std::string TracksData(const Result& result) {
  // The API's own JSON serves for all but the points, where it would be five times the size.
  Result outline{.log_gain = result.log_gain,
                 .model = result.model,
                 .provisional = result.provisional,
                 .warnings = result.warnings,
                 .possible_swaps = result.possible_swaps,
                 .summary = result.summary};
  for (Track track : result.tracks) {
    track.points = std::vector<TrackPoint>();
    outline.tracks.push_back(std::move(track));
  }
  const auto points = [&](const Track& track) {
    return JsonArray(track.points, [&](const TrackPoint& at) { return PointData(at, result); });
  };
  return absl::StrCat(R"({"result":)",
                      absl::StrReplaceAll(proto::ResultToJson(outline), {{"<", "\\u003c"}}),
                      R"(,"points":)", JsonArray(result.tracks, points), "}");
}

}  // namespace hindsight::viewer

#include "client/viewer/page_data.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/formats/json_text.h"
#include "core/model/projection.h"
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

Coordinates PlaceOf(const Coordinates& polar, const Scan& scan,
                    const std::optional<internal::Projection>& earth) {
  internal::Point sensor{};
  std::ranges::copy(scan.sensor_position, sensor.begin());
  const internal::Point place =
      earth ? earth->ToGeodetic(earth->Locate(sensor, polar)) : internal::PlacePolar(sensor, polar);
  return {place.begin(), place.begin() + polar.size()};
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
  if (point.link) {
    absl::StrAppend(&json, ",", JsonNumber(point.link->confidence), ",",
                    IdText(point.link->rival_detection));
  }
  return json + "]";
}

}  // namespace

std::string WindowData(const Window& window) {
  std::optional<internal::Projection> earth;
  if (window.frame == Frame::kGeodetic) earth.emplace(window);
  std::int64_t count = 0;
  const auto scan_data = [&](const Scan& scan) {
    const bool polar = scan.measurement == Measurement::kPolar;
    const auto detection_data = [&](const Detection& detection) {
      std::string json = absl::StrCat("[", IdText(detection.id.value_or(count++)), ",");
      if (polar) absl::StrAppend(&json, Numbers(PlaceOf(detection.values, scan, earth)), ",");
      return absl::StrCat(json, Numbers(detection.values), "]");
    };
    return absl::StrCat(R"({"time":)", JsonNumber(scan.time, std::nullopt), R"(,"label":)",
                        JsonString(scan.time_label), R"(,"sensor":)", JsonString(scan.sensor),
                        R"(,"polar":)", polar ? "true" : "false", R"(,"origin":)",
                        Numbers(scan.sensor_position), R"(,"detections":)",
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
  for (const Track& track : result.tracks) {
    outline.tracks.push_back(
        {.id = track.id, .log_gain = track.log_gain, .confidence = track.confidence});
  }
  const auto points = [&](const Track& track) {
    return JsonArray(track.points, [&](const TrackPoint& at) { return PointData(at, result); });
  };
  return absl::StrCat(R"({"result":)",
                      absl::StrReplaceAll(proto::ResultToJson(outline), {{"<", "\\u003c"}}),
                      R"(,"points":)", JsonArray(result.tracks, points), "}");
}

}  // namespace hindsight::viewer

#include "client/formats/geojson_writer.h"

#include <cmath>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/formats/json_text.h"
#include "client/formats/track_fields.h"

namespace hindsight::formats {
namespace {

std::string JsonPosition(Coordinates position) {
  std::swap(position[0], position[1]);
  return JsonArray(position, [](double value) { return JsonNumber(value, kPositionDigits); });
}

// A line that crosses the antimeridian is cut there, or maps would draw it round the world.
std::vector<std::vector<Coordinates>> CutAtAntimeridian(const Track& track) {
  std::vector<std::vector<Coordinates>> lines(1);
  for (const TrackPoint& point : track.points) {
    Coordinates next = point.position;
    next[1] = std::remainder(next[1], 360);
    if (!lines.back().empty() && std::abs(next[1] - lines.back().back()[1]) > 180) {
      Coordinates cut = lines.back().back();
      const double edge = std::copysign(180, cut[1]);
      const double span = next[1] + 2 * edge - cut[1];
      const double share = span == 0 ? 0 : (edge - cut[1]) / span;
      for (std::size_t i = 0; i < cut.size(); ++i) cut[i] = std::lerp(cut[i], next[i], share);
      cut[1] = edge;
      lines.back().push_back(cut);
      cut[1] = -edge;
      lines.emplace_back().push_back(cut);
    }
    lines.back().push_back(next);
  }
  return lines;
}

std::string GeometryOf(const Track& track) {
  const auto geometry = [](const char* type, const std::string& coordinates) {
    return absl::StrCat(R"({"type":")", type, R"(","coordinates":)", coordinates, "}");
  };
  const auto line = [](const auto& positions) { return JsonArray(positions, JsonPosition); };
  const std::vector<std::vector<Coordinates>> lines = CutAtAntimeridian(track);
  if (track.points.size() == 1) return geometry("Point", JsonPosition(lines[0][0]));
  if (lines.size() == 1) return geometry("LineString", line(lines[0]));
  return geometry("MultiLineString", JsonArray(lines, line));
}

std::string JsonDoubt(const IdentityDoubt& doubt) {
  return absl::StrCat(
      R"({"time":)", JsonString(TimeText(doubt.time, doubt.time_label)), R"(,"position":)",
      doubt.position.size() < 2 ? "null" : JsonPosition(doubt.position), R"(,"other_track":)",
      JsonId(doubt.other_track), R"(,"probability":)", JsonNumber(doubt.probability), "}");
}

std::string PropertiesOf(const Track& track, const std::vector<PointField>& fields,
                         const std::optional<std::string>& recording) {
  std::string json = absl::StrCat(R"({"track":)", track.id, R"(,"track_confidence":)",
                                  JsonNumber(track.confidence));
  const auto add = [&](const std::string& name, const auto& to_json) {
    absl::StrAppend(&json, ",\"", name, "\":", JsonArray(track.points, to_json));
  };
  add("time", [](const TrackPoint& point) { return JsonString(TimeText(point)); });
  add("detection", [](const TrackPoint& point) { return JsonId(point.detection); });
  for (const PointField& field : fields) {
    add(field.name, [&](const TrackPoint& point) { return JsonNumber(field.value(point)); });
  }
  add("link_confidence", [](const TrackPoint& point) {
    return point.link ? JsonNumber(point.link->confidence) : "null";
  });
  add("rival_detection", [](const TrackPoint& point) {
    return point.link ? JsonId(point.link->rival_detection) : "null";
  });
  add("other_detections",
      [](const TrackPoint& point) { return JsonArray(point.other_detections, JsonId); });
  const auto label = [](const std::string& text) {
    return text.empty() ? "null" : JsonString(text);
  };
  absl::StrAppend(&json, R"(,"identity_confidence":)", JsonNumber(track.identity_confidence),
                  R"(,"class":)", label(track.class_label), R"(,"identity":)",
                  label(track.identity), R"(,"extent":)", JsonNumber(track.extent),
                  R"(,"identity_doubts":)", JsonArray(track.identity_doubts, JsonDoubt));
  if (recording) absl::StrAppend(&json, R"(,"recording":)", JsonString(*recording));
  return json + "}";
}

}  // namespace

void GeoJsonWriter::Append(const Result& result, const TextSink& sink) {
  std::string json =
      std::exchange(started_, true) ? "" : R"({"type":"FeatureCollection","features":[)";
  const std::vector<PointField> fields = EstimateFields(result);
  for (const Track& track : result.tracks) {
    absl::StrAppend(&json, std::exchange(has_features_, true) ? ",\n" : "\n",
                    R"({"type":"Feature","geometry":)", GeometryOf(track), R"(,"properties":)",
                    PropertiesOf(track, fields, recording()), "}");
  }
  sink.write(json);
}

}  // namespace hindsight::formats

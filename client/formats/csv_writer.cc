#include "client/formats/csv_writer.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

// A spreadsheet would run text that starts like a formula, unless an apostrophe comes first.
void AppendTextCell(std::string& csv, std::string text) {
  const bool formula = Trim(text).find_first_of("=+-@\r\n") == 0 || text.starts_with('\t');
  const bool number = formula && text.find_first_not_of("0123456789+-.,eE") == std::string::npos &&
                      (ParseNumber(text, '.') || ParseNumber(text, ','));
  if (formula && !number) text.insert(0, "'");
  csv += ',';
  if (text.find_first_of(",;\t\"\r\n") == std::string::npos) {
    csv += text;
  } else {
    absl::StrAppend(&csv, "\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
  }
}

void AppendNumberCell(std::string& csv, std::optional<double> value, int digits = kEstimateDigits) {
  csv += ',';
  if (value) AppendNumber(csv, *value, digits);
}

void AppendIdCell(std::string& csv, std::optional<std::int64_t> id) {
  csv += ',';
  if (id) absl::StrAppend(&csv, *id);
}

// The cells that are the same on each of a track's rows, from identity_confidence on.
std::string IdentityCells(const Track& track) {
  std::string csv;
  AppendNumberCell(csv, track.identity_confidence);
  AppendTextCell(csv, track.class_label);
  AppendTextCell(csv, track.identity);
  AppendNumberCell(csv, track.extent);
  return csv;
}

// A doubt goes on the first row at or after its time. Of several there, the worst is shown.
std::map<const TrackPoint*, IdentityDoubt> DoubtsByPoint(const Track& track) {
  std::map<const TrackPoint*, IdentityDoubt> doubts;
  if (track.points.empty()) return doubts;
  for (const IdentityDoubt& doubt : track.identity_doubts) {
    const auto point = std::ranges::lower_bound(track.points.begin(), track.points.end() - 1,
                                                doubt.time, {}, &TrackPoint::time);
    doubts.emplace(&*point, doubt);
  }
  return doubts;
}

}  // namespace

std::string CsvWriter::Start(const Result& result) {
  const std::vector<std::string> position = PositionNames(result);
  dimensions_ = position.size();
  fields_ = EstimateFields(result);
  std::string header = absl::StrCat("track,time,", absl::StrJoin(position, ","), ",detection");
  if (!with_estimates_) return header + "\n";
  for (const PointField& field : fields_) absl::StrAppend(&header, ",", field.name);
  absl::StrAppend(&header, ",track_confidence,link_confidence,rival_detection,identity_confidence,",
                  "class,identity,extent,other_detections,doubt_probability,doubt_track");
  return header + (recording() ? ",recording\n" : "\n");
}

void CsvWriter::Append(const Result& result, const TextSink& sink) {
  if (dimensions_ == 0) sink.write(Start(result));
  std::vector<std::size_t> bounds = {0};
  for (std::size_t end = 0, rows = 0; end < result.tracks.size();) {
    rows += result.tracks[end++].points.size();
    if (rows < kRowsInPiece && end < result.tracks.size()) continue;
    bounds.push_back(end);
    rows = 0;
  }
  const auto make = [&](std::size_t piece) {
    std::string csv;
    for (std::size_t i = bounds[piece]; i < bounds[piece + 1]; ++i)
      AppendTrack(result.tracks[i], csv);
    return csv;
  };
  WritePieces(bounds.size() - 1, make, sink);
}

void CsvWriter::AppendTrack(const Track& track, std::string& csv) const {
  const std::string identity = IdentityCells(track);
  const auto doubts = DoubtsByPoint(track);
  for (const TrackPoint& point : track.points) {
    absl::StrAppend(&csv, track.id);
    AppendTextCell(csv, TimeText(point));
    for (std::size_t i = 0; i < dimensions_; ++i) {
      csv += ',';
      if (i < point.position.size()) AppendNumber(csv, point.position[i], kPositionDigits);
    }
    AppendIdCell(csv, point.detection);
    if (with_estimates_) {
      for (const PointField& field : fields_) AppendNumberCell(csv, field.value(point));
      AppendNumberCell(csv, track.confidence);
      AppendNumberCell(csv, point.link ? std::optional(point.link->confidence) : std::nullopt);
      AppendIdCell(csv, point.link ? point.link->rival_detection : std::nullopt);
      absl::StrAppend(&csv, identity, ",", absl::StrJoin(point.other_detections, " "));
      if (const auto doubt = doubts.find(&point); doubt != doubts.end()) {
        AppendNumberCell(csv, doubt->second.probability);
        AppendIdCell(csv, doubt->second.other_track);
      } else {
        csv += ",,";
      }
      if (recording()) AppendTextCell(csv, *recording());
    }
    csv += '\n';
  }
}

std::string PlaneDetectionsToCsv(const Window& window) {
  std::string csv = "time,x,y\n";
  for (const Scan& scan : window.scans) {
    std::string time;
    AppendNumber(time, scan.time);
    if (scan.detections.empty()) csv += time + ",,\n";
    for (const Detection& detection : scan.detections) {
      csv += time;
      for (const double value : detection.values) AppendNumberCell(csv, value, kPositionDigits);
      csv += '\n';
    }
  }
  return csv;
}

}  // namespace hindsight::formats

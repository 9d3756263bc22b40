#include "client/formats/track_reader.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/skipped.h"
#include "client/formats/text.h"
#include "client/formats/time_reader.h"

namespace hindsight::formats {

namespace {

std::int64_t ToRowNumber(const Table& table, Role role, std::optional<double> number) {
  if (!number || *number < 0 || *number > 1e15 || *number != std::floor(*number)) {
    table.Refuse(role, "is not the number of a row");
  }
  return *number;
}

TrackPoint ReadTrackPoint(const Table& table, ValueReader& values, TimeReader& times) {
  if (table.Cell(Role::kTrack).empty()) table.Refuse(Role::kTrack, "has no value");
  TrackPoint point;
  point.time = times.Read();
  point.time_label = times.label();
  point.position = values.Position();
  if (point.position.empty()) values.RefuseNan(Role::kX, Role::kBottom);
  if (const std::optional<double> id = values.Value(Role::kDetection)) {
    point.detection = ToRowNumber(table, Role::kDetection, id);
  }
  const std::string_view others = table.Cell(Role::kOtherDetections);
  if (IsMissing(others)) return point;
  for (const std::string_view id : SplitAt(others, ' ')) {
    point.other_detections.push_back(ToRowNumber(table, Role::kOtherDetections, ParseDecimal(id)));
  }
  return point;
}

}  // namespace

Result ReadTracks(LineReader lines, const ReadOptions& options) {
  Table table(std::move(lines), Content::kTracks, options);
  table.WarnOfColumns();
  ValueReader values(table);
  TimeReader times(table, values);
  Result result;
  result.frame = table.columns().frame();
  std::map<std::string, std::size_t> places;
  Skipped unusable("unusable row", options);
  std::int64_t rows = 0;
  for (;; ++rows) {
    try {
      if (!table.Next()) break;
      TrackPoint point = ReadTrackPoint(table, values, times);
      const auto [place, added] =
          places.emplace(WithPlainSpaces(table.Cell(Role::kTrack)), result.tracks.size());
      if (added) result.tracks.emplace_back().id = places.size();
      result.dimensions = std::max<int>(result.dimensions, point.position.size());
      result.tracks[place->second].points.push_back(std::move(point));
    } catch (const Unusable& fault) {
      unusable.AddFault(fault.what());
    }
  }
  unusable.RefuseIfMostOf(rows);
  unusable.Warn();
  for (Track& track : result.tracks) std::ranges::stable_sort(track.points, {}, &TrackPoint::time);
  return result;
}

}  // namespace hindsight::formats

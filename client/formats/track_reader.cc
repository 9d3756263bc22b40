#include "client/formats/track_reader.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "client/formats/time_reader.h"

namespace hindsight::formats {

Result ReadTracks(LineReader lines, const ReadOptions& options) {
  Table table(std::move(lines), Content::kTracks, options);
  ValueReader values(table);
  TimeReader times(table, values);
  Result result;
  result.frame = table.columns().frame();
  std::map<std::string, std::size_t> places;
  while (table.Next()) {
    if (table.Cell(Role::kTrack).empty()) table.Refuse(Role::kTrack, "has no value");
    const auto [place, added] = places.emplace(table.Cell(Role::kTrack), result.tracks.size());
    if (added) result.tracks.emplace_back().id = places.size();
    TrackPoint& point = result.tracks[place->second].points.emplace_back();
    point.time = times.Read();
    point.time_label = times.label();
    point.position = values.Position();
    result.dimensions = std::max<int>(result.dimensions, point.position.size());
    if (const std::optional<double> id = values.Value(Role::kDetection)) {
      if (*id < 0 || *id > 1e15 || *id != std::floor(*id)) {
        table.Refuse(Role::kDetection, "is not the number of a row");
      }
      point.detection = *id;
    }
  }
  for (Track& track : result.tracks) std::ranges::stable_sort(track.points, {}, &TrackPoint::time);
  return result;
}

}  // namespace hindsight::formats

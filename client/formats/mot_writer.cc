#include "client/formats/mot_writer.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/formats/number.h"
#include "client/formats/track_fields.h"

namespace hindsight::formats {

std::string MotWriter::Append(const Result& result) {
  std::vector<std::pair<const TrackPoint*, const Track*>> boxes;
  for (const Track& track : result.tracks) {
    for (const TrackPoint& point : track.points) {
      // Several scans may share a frame, but the format allows a track one box there.
      if (boxes.empty() || boxes.back().second != &track ||
          boxes.back().first->time != point.time) {
        boxes.emplace_back(&point, &track);
      } else if (point.detection && !boxes.back().first->detection) {
        boxes.back().first = &point;
      }
    }
  }
  std::ranges::stable_sort(boxes, {}, [](const auto& box) { return box.first->time; });

  std::string text;
  for (const auto& [point, track] : boxes) {
    AppendNumber(text, point->time);
    absl::StrAppend(&text, ",", track->id);
    for (const double value : point->position) AppendNumber(text += ',', value, kEstimateDigits);
    AppendNumber(text += ',', track->confidence.value_or(-1), kEstimateDigits);
    text += ",-1,-1,-1\n";
  }
  return text;
}

}  // namespace hindsight::formats

#include "client/formats/mot_writer.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/formats/number.h"
#include "client/formats/track_fields.h"

namespace hindsight::formats {

void MotWriter::Append(const Result& result, const TextSink& sink) {
  struct Box {
    double time;
    const TrackPoint* point;
    const Track* track;
  };
  std::vector<Box> boxes;
  for (const Track& track : result.tracks) {
    for (const TrackPoint& point : track.points) {
      // Several scans may share a frame, but the format allows a track one box there.
      if (boxes.empty() || boxes.back().track != &track || boxes.back().time != point.time) {
        boxes.push_back({point.time, &point, &track});
      } else if (point.detection && !boxes.back().point->detection) {
        boxes.back().point = &point;
      }
    }
  }
  std::ranges::stable_sort(boxes, {}, &Box::time);

  const auto make = [&](std::size_t piece) {
    std::string text;
    const std::size_t end = std::min((piece + 1) * kRowsInPiece, boxes.size());
    for (std::size_t i = piece * kRowsInPiece; i < end; ++i) {
      const auto [time, point, track] = boxes[i];
      AppendNumber(text, time);
      absl::StrAppend(&text, ",", track->id);
      for (const double value : point->position) AppendNumber(text += ',', value, kEstimateDigits);
      AppendNumber(text += ',', track->confidence.value_or(-1), kEstimateDigits);
      text += ",-1,-1,-1\n";
    }
    return text;
  };
  // Even with no boxes there is a piece, which creates the file.
  WritePieces(1 + boxes.size() / kRowsInPiece, make, sink);
}

}  // namespace hindsight::formats

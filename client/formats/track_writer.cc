#include "client/formats/track_writer.h"

#include "client/formats/csv_writer.h"
#include "client/formats/error.h"
#include "client/formats/geojson_writer.h"
#include "client/formats/mot_writer.h"
#include "client/formats/text.h"
#include "proto/json.h"

namespace hindsight::formats {
namespace {

// One line for each result, so that a run of many windows gives JSON Lines.
class JsonWriter : public TrackWriter {
 public:
  void Append(const Result& result, const TextSink& sink) override {
    sink.write(proto::ResultToJson(result) + "\n");
  }
};

}  // namespace

TrackFormat FormatOfPath(const std::string& path, Frame frame) {
  const std::string name = Fold(path);
  if (name.ends_with(".geojson")) return TrackFormat::kGeoJson;
  if (name.ends_with(".json") || name.ends_with(".jsonl")) return TrackFormat::kJson;
  if (name.ends_with(".txt") && frame == Frame::kImage) return TrackFormat::kMotChallenge;
  return TrackFormat::kCsv;
}

std::unique_ptr<TrackWriter> MakeTrackWriter(TrackFormat format, Frame frame) {
  switch (format) {
    case TrackFormat::kJson:
      return std::make_unique<JsonWriter>();
    case TrackFormat::kGeoJson:
      if (frame != Frame::kGeodetic) {
        Fail("GeoJSON needs latitudes and longitudes (for ranges: sensor_lat and sensor_lon), ",
             "and these detections have none; write CSV or JSON");
      }
      return std::make_unique<GeoJsonWriter>();
    case TrackFormat::kMotChallenge:
      if (frame != Frame::kImage) Fail("MOTChallenge results need boxes; write CSV or JSON");
      return std::make_unique<MotWriter>();
    case TrackFormat::kCsv:
      break;
  }
  return std::make_unique<CsvWriter>();
}

}  // namespace hindsight::formats

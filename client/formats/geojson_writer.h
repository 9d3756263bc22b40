// Geodetic tracks as GeoJSON (RFC 7946).
#pragma once

#include <string>

#include "client/formats/track_writer.h"

namespace hindsight::formats {

// One feature for each track of each result, with an array in its properties for each column.
class GeoJsonWriter : public TrackWriter {
 public:
  void Append(const Result& result, const TextSink& sink) override;
  std::string Finish() override { return "\n]}\n"; }

 private:
  bool started_ = false;
  bool has_features_ = false;
};

}  // namespace hindsight::formats

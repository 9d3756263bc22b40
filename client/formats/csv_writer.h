// Tracks and detections as CSV.
#pragma once

#include <string>
#include <vector>

#include "client/formats/track_fields.h"
#include "client/formats/track_writer.h"

namespace hindsight::formats {

// One row for each point, track by track.
class CsvWriter : public TrackWriter {
 public:
  // Without estimates, as for the truth, a row ends with its detection.
  explicit CsvWriter(bool with_estimates = true) : with_estimates_(with_estimates) {}

  void Append(const Result& result, const TextSink& sink) override;

 private:
  std::string Start(const Result& result);
  void AppendTrack(const Track& track, std::string& csv) const;

  bool with_estimates_;
  std::size_t dimensions_ = 0;
  std::vector<PointField> fields_;
};

// The times and positions of a 2-D Cartesian window, such as a simulated one.
std::string PlaneDetectionsToCsv(const Window& window);

}  // namespace hindsight::formats

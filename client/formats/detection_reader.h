// Detections, one at a time, from a table, ASTERIX, AIS or BaseStation: whichever the content
// shows.
#pragma once

#include <memory>
#include <vector>

#include "client/formats/line_reader.h"
#include "client/formats/read_options.h"
#include "client/formats/report_source.h"
#include "hindsight/window.h"

namespace hindsight::formats {

class DetectionReader {
 public:
  DetectionReader(LineReader lines, const ReadOptions& options);

  // False at the end. What cannot be used is skipped, and counted in a warning there.
  bool Next(Report& report);

  // See ReportSource.
  void AppendRestOfScan(std::vector<Detection>& detections) {
    source_->AppendRestOfScan(detections);
  }

  // Gives those warnings now, for a caller that stops before the end.
  void WarnOfSkipped();

  Frame frame() const { return shape_.frame; }

  // The most values that a position of these detections' tracks can have.
  int dimensions() const { return shape_.dimensions; }

  // Whether times number the frames of a video, so that one without a row is an empty scan.
  bool counts_frames() const { return shape_.counts_frames; }

  // Whether reports name their recording.
  bool has_recordings() const { return shape_.has_recordings; }

 private:
  std::unique_ptr<ReportSource> source_;
  InputShape shape_;
  bool warned_ = false;
};

}  // namespace hindsight::formats

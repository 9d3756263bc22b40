// What the reader of each kind of input gives.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hindsight/window.h"

namespace hindsight::formats {

// What one data row, or one message from a sensor, says.
struct Report {
  Scan scan;  // Without detections.

  // Unset for an empty scan. Its id is the number of the data row, or of the report, from 0.
  std::optional<Detection> detection;

  // In ASTERIX, the number of the block or of the packet.
  std::int64_t line = 0;

  // Reports of different recordings have no object in common.
  std::string recording;
};

// What is known of an input before its first report.
struct InputShape {
  Frame frame = Frame::kCartesian;
  int dimensions = 2;
  bool counts_frames = false;
  bool has_recordings = false;
};

class ReportSource {
 public:
  ReportSource() = default;
  ReportSource(const ReportSource&) = delete;
  ReportSource& operator=(const ReportSource&) = delete;
  virtual ~ReportSource() = default;

  virtual InputShape Shape() const = 0;

  // False at the end, or fails there if too little could be used.
  virtual bool Next(Report& report) = 0;

  // A short cut, straight after Next(): appends any of the next reports' detections that are at
  // hand and belong to the same scan. Those reports, each a line after the last, are then passed
  // over.
  virtual void AppendRestOfScan(std::vector<Detection>& /*detections*/) {}

  // Counts what was skipped, for each reason.
  virtual void WarnOfSkipped() const = 0;
};

}  // namespace hindsight::formats

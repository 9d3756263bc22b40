// Detections from a table, a row at a time.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "client/formats/table.h"
#include "client/formats/time_reader.h"
#include "client/formats/value_reader.h"
#include "hindsight/window.h"

namespace hindsight::formats {

// What one data row says.
struct Report {
  Scan scan;  // Without detections.

  // Unset for an empty scan. Its id is the number of the data row, from 0.
  std::optional<Detection> detection;

  std::int64_t line = 0;
};

class DetectionReader {
 public:
  DetectionReader(LineReader lines, const ReadOptions& options);

  // False at the end.
  bool Next(Report& report);

  Frame frame() const { return table_.columns().frame(); }

  // The most values that a position of these detections' tracks can have.
  int dimensions() const;

  // Whether times number the frames of a video, so that one without a row is an empty scan.
  bool counts_frames() const;

 private:
  void ReadDetection(Report& report);
  std::vector<double> Covariance(Measurement measurement, int size);

  Table table_;
  ValueReader values_;
  TimeReader times_;
  bool has_covariance_ = false;
  std::int64_t rows_ = 0;
};

}  // namespace hindsight::formats

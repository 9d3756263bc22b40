// Gathers rows, in any order, into the scans of a window.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/formats/detection_reader.h"
#include "hindsight/window.h"

namespace hindsight::formats {

// A window that knows which line of its file each part came from.
struct SourcedWindow {
  Window window;

  // The first line of each scan. Empty if the window did not come from a table.
  std::vector<std::int64_t> scan_lines;

  // From this detection id on, the line is the id plus that much.
  std::map<std::int64_t, std::int64_t> line_offsets;

  std::optional<std::int64_t> LineOf(std::size_t scan, std::optional<std::size_t> detection) const;
};

class WindowBuilder {
 public:
  explicit WindowBuilder(const DetectionReader& reader);

  // Reports must come in the order of their file. Takes the report's detection.
  void Add(Report& report);

  SourcedWindow Finish() &&;

 private:
  Scan& ScanFor(const Report& report);
  void AddEmptyFrames();

  bool counts_frames_;
  SourcedWindow result_;
  std::multimap<double, std::size_t> scans_by_time_;
  std::size_t last_scan_ = 0;
};

// All of a table of detections.
SourcedWindow ReadWindow(LineReader lines, const ReadOptions& options);

}  // namespace hindsight::formats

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

  // Which of its file's recordings this is. Unset unless the file was split into recordings.
  std::optional<std::string> recording;

  std::optional<std::int64_t> LineOf(std::size_t scan, std::optional<std::size_t> detection) const;
};

class WindowBuilder {
 public:
  explicit WindowBuilder(const DetectionReader& reader);

  // Reports must come in the order of their file. Takes the report's detection, and returns the
  // scan that it went into.
  Scan& Add(Report& report);

  SourcedWindow Finish() &&;

 private:
  Scan& ScanFor(const Report& report);
  void AddEmptyFrames();

  bool counts_frames_;
  SourcedWindow result_;
  std::multimap<double, std::size_t> scans_by_time_;
  std::size_t last_scan_ = 0;
};

// All of a table of detections, with a warning if it holds several recordings.
SourcedWindow ReadWindow(LineReader lines, const ReadOptions& options);

inline constexpr std::size_t kMaxRecordings = 10'000;

// Fails if a file that has shown this many recordings has too many.
void CheckRecordingCount(std::size_t count);

// A window for each recording, in order of appearance, and at least one.
std::vector<SourcedWindow> ReadRecordings(LineReader lines, const ReadOptions& options);

}  // namespace hindsight::formats

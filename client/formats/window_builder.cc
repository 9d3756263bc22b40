#include "client/formats/window_builder.h"

#include <algorithm>
#include <set>

#include "client/formats/error.h"
#include "client/formats/number.h"

namespace hindsight::formats {
namespace {

// No track outlives this many empty frames, and a wild frame number must not fill the memory.
constexpr int kMaxEmptyFramesInGap = 1000;

// How many scans of one time are searched. The smoother joins any that are missed.
constexpr int kMaxScansSearched = 16;

bool BelongsTo(const Scan& scan, const Scan& row) {
  return scan.time == row.time && scan.sensor == row.sensor &&
         scan.measurement == row.measurement && scan.sensor_position == row.sensor_position &&
         scan.sensor_velocity == row.sensor_velocity;
}

}  // namespace

std::optional<std::int64_t> SourcedWindow::LineOf(std::size_t scan,
                                                  std::optional<std::size_t> detection) const {
  if (scan >= scan_lines.size()) return {};
  const std::vector<Detection>& detections = window.scans[scan].detections;
  if (!detection || *detection >= detections.size()) return scan_lines[scan];
  const std::int64_t id = *detections[*detection].id;
  return id + std::prev(line_offsets.upper_bound(id))->second;
}

WindowBuilder::WindowBuilder(const DetectionReader& reader)
    : counts_frames_(reader.counts_frames()) {
  result_.window.frame = reader.frame();
}

Scan& WindowBuilder::Add(Report& report) {
  Scan& scan = ScanFor(report);
  if (!report.detection) return scan;
  const std::int64_t id = *report.detection->id;
  auto& offsets = result_.line_offsets;
  if (offsets.empty() || offsets.rbegin()->second != report.line - id) {
    offsets.emplace_hint(offsets.end(), id, report.line - id);
  }
  scan.detections.push_back(*std::move(report.detection));
  return scan;
}

Scan& WindowBuilder::ScanFor(const Report& report) {
  std::vector<Scan>& scans = result_.window.scans;
  if (!scans.empty() && BelongsTo(scans[last_scan_], report.scan)) return scans[last_scan_];
  auto entry = scans_by_time_.lower_bound(report.scan.time);
  for (int i = 0; i < kMaxScansSearched && entry != scans_by_time_.end(); ++i, ++entry) {
    if (entry->first != report.scan.time) break;
    if (BelongsTo(scans[entry->second], report.scan)) return scans[last_scan_ = entry->second];
  }
  // In a sorted file the last scan says how large the next will be, which saves growing it.
  const bool sorted = !scans.empty() && last_scan_ + 1 == scans.size();
  const std::size_t expected = sorted ? scans.back().detections.size() : 0;
  last_scan_ = scans.size();
  scans_by_time_.emplace(report.scan.time, last_scan_);
  result_.scan_lines.push_back(report.line);
  scans.emplace_back(report.scan).detections.reserve(expected + expected / 4);
  return scans.back();
}

void WindowBuilder::AddEmptyFrames() {
  std::vector<Scan>& scans = result_.window.scans;
  std::map<std::string, std::set<double>> frames_of_sensor;
  for (const Scan& scan : scans) frames_of_sensor[scan.sensor].insert(scan.time);
  for (const auto& [sensor, frames] : frames_of_sensor) {
    double previous = *frames.begin();
    for (const double frame : frames) {
      for (int step = 1; step <= kMaxEmptyFramesInGap && step + 1 <= frame - previous; ++step) {
        Scan& scan = scans.emplace_back();
        scan.sensor = sensor;
        scan.time = previous + step;
        AppendNumber(scan.time_label, scan.time);
      }
      previous = frame;
    }
  }
}

SourcedWindow WindowBuilder::Finish() && {
  if (counts_frames_) AddEmptyFrames();
  // A row without a detection does not show what its sensor measures, but the sensor's others do.
  std::map<std::string, Measurement> kinds;
  for (const Scan& scan : result_.window.scans) {
    if (!scan.detections.empty()) kinds.emplace(scan.sensor, scan.measurement);
  }
  for (Scan& scan : result_.window.scans) {
    const auto kind = kinds.find(scan.sensor);
    if (scan.detections.empty() && kind != kinds.end()) scan.measurement = kind->second;
  }
  return std::move(result_);
}

SourcedWindow ReadWindow(LineReader lines, const ReadOptions& options) {
  DetectionReader reader(std::move(lines), options);
  WindowBuilder builder(reader);
  std::optional<std::string> first;
  bool several = false;
  for (Report report; reader.Next(report);) {
    if (!first) first = report.recording;
    several = several || report.recording != *first;
    reader.AppendRestOfScan(builder.Add(report).detections);
  }
  if (several) {
    options.warn(
        "there are several recordings, which are taken as one here; `hindsight track` "
        "without --feed keeps them apart");
  }
  return std::move(builder).Finish();
}

void CheckRecordingCount(std::size_t count) {
  if (count <= kMaxRecordings) return;
  Fail("there are more than ", kMaxRecordings,
       " recordings; --column recording= reads them as one");
}

std::vector<SourcedWindow> ReadRecordings(LineReader lines, const ReadOptions& options) {
  DetectionReader reader(std::move(lines), options);
  std::map<std::string, std::size_t> places;
  std::vector<WindowBuilder> builders;
  for (Report report; reader.Next(report);) {
    const auto [place, added] = places.try_emplace(report.recording, builders.size());
    if (added) builders.emplace_back(reader);
    CheckRecordingCount(builders.size());
    reader.AppendRestOfScan(builders[place->second].Add(report).detections);
  }
  if (builders.empty()) builders.emplace_back(reader);
  std::vector<SourcedWindow> windows;
  windows.reserve(builders.size());
  for (WindowBuilder& builder : builders) windows.push_back(std::move(builder).Finish());
  for (const auto& [name, place] : places) {
    if (reader.has_recordings()) windows[place].recording = name;
  }
  return windows;
}

}  // namespace hindsight::formats

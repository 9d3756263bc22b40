#include "client/formats/table_reports.h"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr int kRowsSearchedForRecording = 20'000;
constexpr std::size_t kMostPassingNames = 64;  // Few, as a counter may come round again.

}  // namespace

TableReports::TableReports(LineReader lines, const ReadOptions& options)
    : table_(std::move(lines), Content::kDetections, options),
      frames_(table_),
      values_(table_),
      times_(table_, values_),
      parser_(table_, values_),
      ahead_(table_, values_, parser_),
      placeholders_(table_),
      unusable_("unusable row", options) {
  const Columns& columns = table_.columns();
  ConfirmRecordings();
  table_.WarnOfColumns();
  const auto takes_unit = [&](Role role) {
    return columns.Has(role) && columns[role].unit.quantity != Quantity::kAngle;
  };
  const std::array angles = {Role::kAzimuth, Role::kElevation, Role::kSigmaAzimuth,
                             Role::kSigmaElevation, Role::kCourse};
  if (options.angles && std::ranges::none_of(angles, takes_unit)) {
    options.warn("--angles has no effect: there is no azimuth, elevation or course without a unit");
  }
}

// A recording lasts. A "sequence" that changes with every time numbers the messages instead.
void TableReports::ConfirmRecordings() {
  Columns& columns = table_.columns();
  if (!columns.Has(Role::kRecording) || columns.IsChosen(Role::kRecording)) return;
  std::map<std::pair<std::string, std::string>, std::string> first_times;  // By name and sensor.
  bool lasts = false;
  int rows = 0;
  table_.LookAhead([&](const Row& row) {
    const auto cell = [&](Role role) { return std::string(row.Cell(columns[role].index)); };
    const std::string time = cell(Role::kTime);
    lasts = first_times.try_emplace({cell(Role::kRecording), cell(Role::kSensor)}, time)
                .first->second != time;
    return lasts || first_times.size() > kMostPassingNames || ++rows == kRowsSearchedForRecording;
  });
  if (!lasts) columns.Drop(Role::kRecording);
}

InputShape TableReports::Shape() const {
  const Columns& columns = table_.columns();
  const bool image = columns.frame() == Frame::kImage;
  const bool height =
      columns.Has(Role::kZ) || columns.Has(Role::kAlt) || columns.Has(Role::kElevation);
  return {.frame = columns.frame(),
          .dimensions = image ? 4 : 2 + static_cast<int>(height),
          .counts_frames =
              image && Fold(columns.names()[columns[Role::kTime].index]).starts_with("frame"),
          .has_recordings = columns.Has(Role::kRecording)};
}

bool TableReports::Next(Report& report) {
  for (;; ++rows_) {
    try {
      if (!table_.Next()) break;
      ReadRow(report);
      ++rows_;
      return true;
    } catch (const Unusable& fault) {
      unusable_.AddFault(fault.what());
    }
  }
  unusable_.RefuseIfMostOf(rows_);
  return false;
}

void TableReports::AppendRestOfScan(std::vector<Detection>& detections) {
  for (ParseAhead::ParsedRow& row : ahead_.Later()) {
    if (!row.follows_until) return;
    if (row.measurement == Measurement::kPosition) {
      // A verdict needs the row itself.
      if (placeholders_.Suspects(row.detection->values)) return;
      placeholders_.Check(row.detection->values);
    }
    detections.emplace_back(*std::move(row.detection)).id = rows_++;
    table_.lines().SkipLine(*row.follows_until);
  }
}

// ParseAhead must know of every column that goes into the scan or the recording.
void TableReports::ReadRow(Report& report) {
  const Columns& columns = table_.columns();
  report.line = table_.row().line;
  report.recording.clear();
  for (const int& index : columns.recording()) {
    if (&index != columns.recording().data()) report.recording += '/';
    report.recording += WithPlainSpaces(table_.row().Cell(index));
  }
  Scan& scan = report.scan;
  scan.time = frames_.Refine(times_.Read());
  if (scan.time_label != times_.label()) scan.time_label = times_.label();
  if (const std::string_view sensor = table_.Cell(Role::kSensor); scan.sensor != sensor)
    scan.sensor = WithPlainSpaces(sensor);
  scan.sensor_position = values_.Vector(SensorPlaceRole(columns));
  scan.sensor_velocity = values_.Vector(Role::kSensorVx);
  if (ParseAhead::ParsedRow* parsed = ahead_.Find()) {
    scan.measurement = parsed->measurement;
    report.detection = std::move(parsed->detection);
    if (report.detection && scan.measurement == Measurement::kPosition)
      placeholders_.Check(report.detection->values);
  } else {
    scan.measurement = parser_.Read(&placeholders_, report.detection);
  }
  if (report.detection) report.detection->id = rows_;
}

}  // namespace hindsight::formats

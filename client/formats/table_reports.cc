#include "client/formats/table_reports.h"

#include <algorithm>
#include <array>
#include <utility>

#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr int kRowsSearchedForRecording = 20'000;
constexpr std::size_t kMostPassingNames = 64;  // Few, as a counter may come round again.
constexpr int kRowsSearchedForRange = 200;

}  // namespace

TableReports::TableReports(LineReader lines, const ReadOptions& options)
    : table_(std::move(lines), Content::kDetections, options),
      frames_(table_),
      values_(table_),
      times_(table_, values_),
      attributes_(table_, values_),
      placeholders_(table_),
      unusable_("unusable row", options) {
  const Columns& columns = table_.columns();
  for (Role role = Role::kSigma; role <= Role::kCovYz; role = role + 1) {
    has_covariance_ = has_covariance_ || columns.Has(role);
  }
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
  const Role place = columns.frame() == Frame::kGeodetic ? Role::kSensorLat : Role::kSensorX;
  scan.sensor_position = values_.Vector(place);
  scan.sensor_velocity = values_.Vector(Role::kSensorVx);
  Coordinates values = ReadValues(scan);
  if (scan.measurement != Measurement::kPosition && scan.sensor_position.empty()) {
    values_.RefuseNan(place, place + 1);
  }
  report.detection.reset();
  if (values.empty()) return;

  Detection& detection = report.detection.emplace();
  detection.id = rows_;
  if (has_covariance_) detection.covariance = Covariance(scan.measurement, values.size());
  detection.values = std::move(values);
  attributes_.Read(scan.measurement, detection);
}

// A table may have columns for positions, ranges and bearings, and each row fills one kind.
Coordinates TableReports::ReadValues(Scan& scan) {
  const Columns& columns = table_.columns();
  const auto filled = [&](Role role) { return !IsMissing(table_.Cell(role)); };
  scan.measurement = Measurement::kPosition;
  Coordinates values = values_.Position();
  if (!values.empty()) {
    placeholders_.Check(values);
    if (filled(Role::kRange)) {
      table_.WarnOnce(
          "rows with both a position and a range use the position; to use ranges, "
          "give --column range=NAME",
          absl::StrCat("line ", table_.row().line));
    } else if (filled(Role::kAzimuth)) {
      table_.WarnOnce("rows with both a position and a bearing use the position",
                      absl::StrCat("line ", table_.row().line));
    }
  } else if (filled(Role::kRange) || (filled(Role::kAzimuth) && MeasuresRange(scan.sensor))) {
    scan.measurement = Measurement::kPolar;
    values = values_.Vector(Role::kRange);
    measures_range_[scan.sensor] = true;
  } else if (filled(Role::kAzimuth)) {
    scan.measurement = Measurement::kBearing;
    for (const Role role : {Role::kAzimuth, Role::kElevation}) {
      if (const std::optional<double> angle = values_.Value(role)) values.push_back(*angle);
    }
  } else {
    values_.RefuseNan(Role::kX, Role::kBottom);
    values_.RefuseNan(Role::kLatLon, Role::kLonLat);
    if (!columns.HasPosition()) {
      scan.measurement = columns.Has(Role::kRange) ? Measurement::kPolar : Measurement::kBearing;
    }
  }
  return values;
}

// A radar's row that has lost its range is faulty, and no bearing.
bool TableReports::MeasuresRange(const std::string& sensor) {
  const Columns& columns = table_.columns();
  if (!columns.Has(Role::kRange)) return false;
  const auto [known, added] = measures_range_.try_emplace(sensor);
  bool& measures = known->second;
  if (!added || table_.options().clock) return measures;
  int rows = 0;
  table_.LookAhead([&](const Row& row) {
    measures = row.Cell(columns[Role::kSensor].index) == sensor &&
               !IsMissing(row.Cell(columns[Role::kRange].index));
    return measures || ++rows == kRowsSearchedForRange;
  });
  return measures;
}

std::vector<double> TableReports::Covariance(Measurement measurement, int size) {
  const bool polar = measurement != Measurement::kPosition;
  const Role first = !polar                               ? Role::kSigmaX
                     : measurement == Measurement::kPolar ? Role::kSigmaRange
                                                          : Role::kSigmaAzimuth;
  std::vector<double> covariance(size * size);
  std::optional<Role> missing;
  bool given = false;
  for (int i = 0; i < size; ++i) {
    const Role own = first + i;
    Role role = own;
    if (!polar && table_.Cell(role).empty()) role = Role::kCovXx + i;
    if (!polar && table_.Cell(role).empty()) role = Role::kSigma;
    const std::optional<double> value = values_.Value(role);
    if (value && *value <= 0) table_.Refuse(role, "must be positive");
    if (value) {
      covariance[i * size + i] = role == Role::kCovXx + i ? *value : *value * *value;
      given = true;
    } else {
      missing = table_.columns().Has(Role::kCovXx) && !polar ? Role::kCovXx + i : own;
    }
    for (int j = 0; !polar && j < i; ++j) {
      const std::optional<double> cross = values_.Value(Role::kCovXy + (i + j - 1));
      covariance[i * size + j] = covariance[j * size + i] = cross.value_or(0);
      given = given || cross;
    }
  }
  if (!given) return {};
  if (missing) table_.Refuse(*missing, "has no value, but the rest of the uncertainty does");
  return covariance;
}

}  // namespace hindsight::formats

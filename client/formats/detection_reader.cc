#include "client/formats/detection_reader.h"

#include <utility>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::formats {

DetectionReader::DetectionReader(LineReader lines, const ReadOptions& options)
    : table_(std::move(lines), Content::kDetections, options),
      values_(table_),
      times_(table_, values_) {
  for (Role role = Role::kSigma; role <= Role::kCovYz; role = role + 1) {
    has_covariance_ = has_covariance_ || table_.columns().Has(role);
  }
}

int DetectionReader::dimensions() const {
  const Columns& columns = table_.columns();
  if (frame() == Frame::kImage) return 4;
  return columns.Has(Role::kZ) || columns.Has(Role::kAlt) || columns.Has(Role::kElevation) ? 3 : 2;
}

bool DetectionReader::counts_frames() const {
  const Columns& columns = table_.columns();
  return frame() == Frame::kImage &&
         Fold(columns.names()[columns[Role::kTime].index]).starts_with("frame");
}

bool DetectionReader::Next(Report& report) {
  if (!table_.Next()) return false;
  report.line = table_.row().line;
  Scan& scan = report.scan;
  scan.time = times_.Read();
  scan.time_label = times_.label();
  scan.sensor = table_.Cell(Role::kSensor);
  scan.sensor_position =
      values_.Vector(frame() == Frame::kGeodetic ? Role::kSensorLat : Role::kSensorX);
  scan.sensor_velocity = values_.Vector(Role::kSensorVx);
  ReadDetection(report);
  ++rows_;
  return true;
}

// A table may have columns both for positions and for ranges, and each row fills one kind.
void DetectionReader::ReadDetection(Report& report) {
  const Columns& columns = table_.columns();
  Measurement& measurement = report.scan.measurement = Measurement::kPosition;
  Coordinates values = values_.Position();
  if (columns.Has(Role::kRange)) {
    if (values.empty()) {
      values = values_.Vector(Role::kRange);
      const bool only_polar = !columns.Has(Role::kX) && !columns.Has(Role::kLat);
      if (only_polar || !values.empty()) measurement = Measurement::kPolar;
    } else if (!table_.Cell(Role::kRange).empty()) {
      table_.WarnOnce(
          "rows with both a position and a range use the position; to use ranges, "
          "give --column range=NAME",
          absl::StrCat("line ", report.line));
    }
  }
  report.detection.reset();
  if (values.empty()) return;

  Detection& detection = report.detection.emplace();
  detection.id = rows_;
  detection.score = values_.Value(Role::kScore);
  if (measurement == Measurement::kPolar) detection.range_rate = values_.Value(Role::kRangeRate);
  if (has_covariance_) detection.covariance = Covariance(measurement, values.size());
  detection.values = std::move(values);
}

std::vector<double> DetectionReader::Covariance(Measurement measurement, int size) {
  const bool polar = measurement == Measurement::kPolar;
  std::vector<double> covariance(size * size);
  std::optional<Role> missing;
  bool given = false;
  for (int i = 0; i < size; ++i) {
    const Role own = (polar ? Role::kSigmaRange : Role::kSigmaX) + i;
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

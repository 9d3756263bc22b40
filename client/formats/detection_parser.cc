#include "client/formats/detection_parser.h"

#include <utility>

#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr int kRowsSearchedForRange = 200;

}  // namespace

Role SensorPlaceRole(const Columns& columns) {
  return columns.frame() == Frame::kGeodetic ? Role::kSensorLat : Role::kSensorX;
}

DetectionParser::DetectionParser(Table& table, ValueReader& values)
    : table_(table), values_(values), attributes_(table, values) {
  for (Role role = Role::kSigma; role <= Role::kCovYz; role = role + 1) {
    has_covariance_ = has_covariance_ || table.columns().Has(role);
  }
}

DetectionParser::DetectionParser(Table& piece, ValueReader& values, const DetectionParser& whole)
    : table_(piece),
      values_(values),
      attributes_(piece, values, whole.attributes_),
      measures_range_(whole.measures_range_),
      has_covariance_(whole.has_covariance_) {}

Measurement DetectionParser::Read(Placeholders* placeholders, std::optional<Detection>& detection) {
  Measurement measurement{};
  Coordinates values = ReadValues(placeholders, measurement);
  if (measurement != Measurement::kPosition) {
    const Role place = SensorPlaceRole(table_.columns());
    values_.RefuseNan(place, place + 1);
  }
  detection.reset();
  if (values.empty()) return measurement;

  detection.emplace();
  if (has_covariance_) detection->covariance = Covariance(measurement, values.size());
  detection->values = std::move(values);
  attributes_.Read(measurement, *detection);
  return measurement;
}

// A table may have columns for positions, ranges and bearings, and each row fills one kind.
Coordinates DetectionParser::ReadValues(Placeholders* placeholders, Measurement& measurement) {
  const Columns& columns = table_.columns();
  const auto filled = [&](Role role) { return !IsMissing(table_.Cell(role)); };
  const auto sensor = [&] { return WithPlainSpaces(table_.Cell(Role::kSensor)); };
  measurement = Measurement::kPosition;
  Coordinates values = values_.Position();
  if (!values.empty()) {
    if (placeholders != nullptr) placeholders->Check(values);
    if (filled(Role::kRange)) {
      table_.WarnOnce(
          "rows with both a position and a range use the position; to use ranges, "
          "give --column range=NAME",
          absl::StrCat("line ", table_.row().line));
    } else if (filled(Role::kAzimuth)) {
      table_.WarnOnce("rows with both a position and a bearing use the position",
                      absl::StrCat("line ", table_.row().line));
    }
  } else if (filled(Role::kRange) || (filled(Role::kAzimuth) && MeasuresRange(sensor()))) {
    measurement = Measurement::kPolar;
    values = values_.Vector(Role::kRange);
    if (!std::exchange(measures_range_[sensor()], true)) table_.NoteSettled();
  } else if (filled(Role::kAzimuth)) {
    measurement = Measurement::kBearing;
    for (const Role role : {Role::kAzimuth, Role::kElevation}) {
      if (const std::optional<double> angle = values_.Value(role)) values.push_back(*angle);
    }
  } else {
    values_.RefuseNan(Role::kX, Role::kBottom);
    values_.RefuseNan(Role::kLatLon, Role::kLonLat);
    if (!columns.HasPosition()) {
      measurement = columns.Has(Role::kRange) ? Measurement::kPolar : Measurement::kBearing;
    }
  }
  return values;
}

// A radar's row that has lost its range is faulty, and no bearing.
bool DetectionParser::MeasuresRange(const std::string& sensor) {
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

std::vector<double> DetectionParser::Covariance(Measurement measurement, int size) {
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

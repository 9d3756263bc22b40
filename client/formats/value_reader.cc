#include "client/formats/value_reader.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "client/formats/error.h"
#include "client/formats/lat_lon.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::array kPolarAngles = {Role::kAzimuth, Role::kElevation, Role::kSigmaAzimuth,
                                     Role::kSigmaElevation};

constexpr double kLargestValue = 1e15;  // That the smoother takes.

char OtherMark(char mark) { return mark == '.' ? ',' : '.'; }

// The decimal mark, if the text is a number with only one of the two.
std::optional<char> MarkShownBy(std::string_view text) {
  const bool point = ParseNumber(text, '.').has_value();
  if (point == ParseNumber(text, ',').has_value()) return {};
  return point ? '.' : ',';
}

bool IsLatitude(Role role) { return role == Role::kLat || role == Role::kSensorLat; }
bool IsLongitude(Role role) { return role == Role::kLon || role == Role::kSensorLon; }

// In metres. The height beside a radar's range does not set the range's unit.
double UnitOfLength(const Columns& columns) {
  if (columns.frame() == Frame::kGeodetic) return 1;
  for (Role role = columns.Has(Role::kX) ? Role::kX : Role::kRange; role <= Role::kCovYz;
       role = role + 1) {
    if (columns[role].unit.quantity == Quantity::kLength) return columns[role].unit.size;
  }
  return 1;
}

}  // namespace

ValueReader::ValueReader(Table& table) : table_(table) {
  marks_.fill(table.options().decimal_mark);
  const Columns& columns = table.columns();
  const double length = UnitOfLength(columns);
  for (int i = 0; i < kRoleCount; ++i) {
    const Unit& unit = columns[static_cast<Role>(i)].unit;
    const bool has_length = unit.quantity == Quantity::kLength || unit.quantity == Quantity::kSpeed;
    scales_[i] = unit.size / (has_length ? length : 1);
  }
  if (table.options().angles == AngleUnit::kRadians &&
      columns[Role::kCourse].unit.quantity != Quantity::kAngle) {
    scales_[static_cast<int>(Role::kCourse)] = 180 / std::numbers::pi;
  }
}

std::optional<double> ValueReader::Number(Role role) {
  const std::string_view cell = table_.Cell(role);
  // Nearly every cell needs no more than this.
  if (MarkOf(role) == '.' || cell.find('.') == std::string_view::npos) {
    if (const std::optional<double> plain = ParsePlainNumber(cell)) return plain;
  }
  if (!MarkOf(role)) {
    MarkOf(role) = FindDecimalMark(role);
    if (MarkOf(role)) table_.NoteSettled();
  }
  const char mark = MarkOf(role).value_or('.');
  const std::optional<double> value = ParseNumber(cell, mark);
  if (!value && ParseNumber(cell, OtherMark(mark))) {
    table_.Stop(role, absl::StrCat("does not have the decimal ", mark == '.' ? "point" : "comma",
                                   " of its column; see --decimal"));
  }
  if (value && !table_.options().decimal_mark && std::ranges::count(cell, OtherMark(mark)) != 0) {
    table_.WarnOnce(mark == '.'
                        ? "commas in numbers are read as separating thousands; see --decimal"
                        : "points in numbers are read as separating thousands; see --decimal",
                    absl::StrCat("line ", table_.row().line, ", ", Quoted(cell)));
  }
  return value;
}

std::optional<double> ValueReader::Value(Role role) {
  const std::string_view cell = table_.Cell(role);
  if (cell.empty()) return {};
  std::optional<double> value = Number(role);
  if (value) {
    if (!angles_are_settled_ && std::ranges::count(kPolarAngles, role) != 0) SettleAngleUnit();
    *value *= scales_[static_cast<int>(role)];
  } else if (IsMissing(cell)) {
    if (!IsNan(cell)) {
      table_.WarnOnce("cells such as NA and null count as empty",
                      absl::StrCat("line ", table_.row().line));
    }
    return {};
  } else if (role <= Role::kBottom && IsAccountantsNegative(cell)) {
    // Skipping them would lose every row on one side of the origin.
    table_.Stop(role, kAccountantsNegativeAdvice);
  } else if (QuantityOf(role) == Quantity::kAngle) {
    value = ParseDegrees(cell, IsLatitude(role) ? "ns" : IsLongitude(role) ? "ew" : "");
  }
  if (!value || !std::isfinite(*value)) table_.Refuse(role, "is not a finite number");
  if (std::abs(*value) > kLargestValue) table_.Refuse(role, "is beyond ±1e15");
  if (role == Role::kRange && *value < 0) table_.Refuse(role, "is negative");
  if (IsLatitude(role) && std::abs(*value) > 90) table_.Refuse(role, "is beyond ±90°");
  if ((IsLongitude(role) || role == Role::kAzimuth) && std::abs(*value) > 360.5) {
    table_.Refuse(role, "is beyond ±360°");
  }
  return value;
}

Coordinates ValueReader::Vector(Role first) {
  if (!table_.columns().Has(first)) return {};
  const std::array values = {Value(first), Value(first + 1), Value(first + 2)};
  if (!values[0] && !values[1] && !values[2]) return {};
  for (const int i : {0, 1}) {
    if (values[i]) continue;
    RefuseNan(first + i, first + i);
    table_.Refuse(first + i, "has no value, but the columns beside it do");
  }
  if (values[2]) return {*values[0], *values[1], *values[2]};
  return {*values[0], *values[1]};
}

void ValueReader::RefuseNan(Role first, Role last) const {
  for (Role role = first; role <= last; role = role + 1) {
    if (IsNan(table_.Cell(role))) table_.Refuse(role, "is not a finite number");
  }
}

Coordinates ValueReader::Position() {
  const Columns& columns = table_.columns();
  if (columns.frame() == Frame::kImage) return Box();
  if (columns.Has(Role::kLatLon)) return PositionInOneCell(Role::kLatLon);
  if (columns.Has(Role::kLonLat)) return PositionInOneCell(Role::kLonLat);
  const Role first = columns.frame() == Frame::kGeodetic ? Role::kLat : Role::kX;
  // The third column may hold the height that goes with a range.
  const bool none = IsMissing(table_.Cell(first)) && IsMissing(table_.Cell(first + 1));
  return none && !IsMissing(table_.Cell(Role::kAzimuth)) ? Coordinates() : Vector(first);
}

Coordinates ValueReader::PositionInOneCell(Role role) {
  const std::string_view cell = table_.Cell(role);
  if (IsMissing(cell)) return {};
  const std::optional<LatLon> place = ParseLatLon(cell, role == Role::kLonLat);
  if (!place) table_.Refuse(role, "is not a latitude and a longitude");
  if (place->order_is_assumed && role == Role::kLatLon && !table_.columns().IsChosen(role)) {
    table_.WarnOnce(
        "positions in one cell are read as latitude, then longitude; --column "
        "lon_lat=NAME reads them the other way");
  }
  Coordinates position = {place->lat, place->lon};
  if (const std::optional<double> altitude = Value(Role::kAlt)) position.push_back(*altitude);
  return position;
}

Coordinates ValueReader::Box() {
  const bool corners = table_.columns().Has(Role::kRight);
  const Role third = corners ? Role::kRight : Role::kWidth;
  Coordinates box;
  std::optional<Role> empty;
  for (const Role role : {Role::kLeft, Role::kTop, third, third + 1}) {
    if (const std::optional<double> value = Value(role)) {
      box.push_back(*value);
    } else {
      empty = role;
    }
  }
  if (box.empty()) return box;
  if (empty) table_.Refuse(*empty, "has no value, but the rest of the box does");
  for (const int axis : {0, 1}) {
    if (corners) box[axis + 2] -= box[axis];
    if (box[axis + 2] < 0) table_.Refuse(third + axis, "gives the box a negative size");
    if (table_.columns().boxes_are_centred()) box[axis] -= box[axis + 2] / 2;
  }
  return box;
}

// A column's own numbers count first, and then those of the other columns.
std::optional<char> ValueReader::FindDecimalMark(Role role) {
  const std::string_view cell = table_.Cell(role);
  const std::size_t at = cell.find_first_of(".,");
  if (at == std::string_view::npos) return {};
  if (const std::optional<char> shown = MarkShownBy(cell)) return shown;
  if (!ParseNumber(cell, '.')) return {};

  // The cell could hold thousands, as 1,234 does.
  const char mark = cell[at];
  const char delimiter = table_.delimiter();
  if (mark == '.' && delimiter == ',') return mark;
  std::optional<char> found;
  if (std::ranges::count(marks_, OtherMark(mark)) != 0) found = OtherMark(mark);
  if (std::ranges::count(marks_, mark) != 0 && !found) return mark;
  table_.LookAhead([&](const Row& row) {
    const auto shown = [&](Role in) { return MarkShownBy(row.Cell(table_.columns()[in].index)); };
    const std::optional<char> own = shown(role);
    if (own) found = own;
    for (Role other = Role::kTime; !found && other <= Role::kSizeHeight; other = other + 1) {
      if (other != Role::kDate && other != Role::kSensor) found = shown(other);
    }
    return own || found == mark;
  });
  if (found) return found;

  // Semicolons go with decimal commas.
  if (delimiter == ';') {
    table_.WarnOnce(absl::StrCat(Quoted(cell), " is read as a decimal fraction, and not as ",
                                 "thousands; --decimal comma or point settles it"));
  } else if (mark == ',') {
    table_.Stop(role, "may have a decimal comma or thousands; give --decimal comma or point");
  }
  return mark;
}

void ValueReader::SettleAngleUnit() {
  angles_are_settled_ = true;
  table_.NoteSettled();
  const Columns& columns = table_.columns();
  const auto stated = [&](Role role) { return columns[role].unit.quantity == Quantity::kAngle; };
  std::optional<double> size;
  if (const std::optional<AngleUnit> unit = table_.options().angles) {
    size = unit == AngleUnit::kDegrees ? 1 : 180 / std::numbers::pi;
  } else if (stated(Role::kAzimuth)) {
    size = columns[Role::kAzimuth].unit.size;
  } else {
    table_.LookAhead([&](const Row& row) {
      const std::string_view cell = row.Cell(columns[Role::kAzimuth].index);
      const char mark = MarkOf(Role::kAzimuth).value_or(MarkShownBy(cell).value_or('.'));
      // A little over 2π, for noise and rounding.
      if (std::abs(ParseNumber(cell, mark).value_or(0)) > 7) size = 1;
      return size.has_value();
    });
  }
  if (!size) {
    table_.Stop(Role::kAzimuth, "may be in degrees or radians; give --angles degrees or radians");
  }
  for (const Role role : kPolarAngles) {
    if (!stated(role)) scales_[static_cast<int>(role)] = *size;
  }
}

}  // namespace hindsight::formats

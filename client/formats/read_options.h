// What a user can say about a file, where the file does not say it itself.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>

namespace hindsight::formats {

enum class DateOrder { kDayFirst, kMonthFirst, kYearFirst };
enum class AngleUnit { kDegrees, kRadians };

// Whatever is unset is worked out from the file.
struct ReadOptions {
  // A name that iconv knows. A byte-order mark overrides it.
  std::string encoding;

  // The column names, separated by commas, of a file that has no header.
  std::string header;

  // From a role, such as "time", to the name of its column; or to "" to leave the role unfilled.
  std::map<std::string, std::string> columns;

  std::optional<char> decimal_mark;
  std::optional<DateOrder> date_order;

  // Of azimuths and elevations whose column's name gives no unit.
  std::optional<AngleUnit> angles;

  // The unit of numeric times, such as "ms". They are then converted to seconds.
  std::string time_unit;

  // How far to read ahead for a value that settles an ambiguous one.
  std::int64_t look_ahead_rows = std::numeric_limits<std::int64_t>::max();

  // Refuse an unusable row or a damaged message, and do not skip it.
  bool strict = false;

  // From an ASTERIX sensor's name, such as "25/201", to its latitude, longitude and altitude.
  std::map<std::string, std::array<double, 3>> sites;

  // Set for live input: the time now, in seconds since 1970.
  std::function<double()> clock;

  // Told of everything that is assumed, skipped or ignored.
  std::function<void(const std::string&)> warn = [](const std::string&) {};

  // That may read a table which is not live. They change nothing but the speed.
  int threads = 1;
};

// Warns of each option that is set and applies only to tables, which `format` is not.
void WarnOfTableOptions(const ReadOptions& options, const std::string& format);

}  // namespace hindsight::formats

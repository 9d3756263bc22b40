// Dates and times of day as people and spreadsheets write them.
#pragma once

#include <optional>
#include <string_view>

#include "client/formats/read_options.h"

namespace hindsight::formats {

inline constexpr double kSecondsPerDay = 86400;

// Whether a count of seconds since 1970 falls between 1990 and 2100, as a real clock's does.
inline bool IsCredibleDate(double seconds) {
  return seconds > 631'152'000 && seconds < 4'102'444'800;
}

struct DateTime {
  // As written, in days since 1970. Unset for a time of day alone.
  std::optional<int> day;

  // Since 1970 in UTC, or since midnight. A time with no zone counts as UTC.
  double seconds = 0;

  bool has_zone = false;
};

// `order` applies to dates such as 01/02/2024, and not to those that settle it themselves. Unless
// it was `stated` by the user, it is refused for forms that are hardly ever written in that order.
std::optional<DateTime> ParseDateTime(std::string_view text, DateOrder order, bool stated = true);

}  // namespace hindsight::formats

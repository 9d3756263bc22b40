#include "client/formats/wire/message_time.h"

#include <chrono>
#include <cmath>
#include <cstdint>

#include "absl/strings/str_format.h"
#include "client/formats/date_time.h"

namespace hindsight::formats {
namespace {

using MessageTime = std::chrono::sys_time<std::chrono::milliseconds>;

MessageTime ToMessageTime(double seconds) {
  return MessageTime(std::chrono::milliseconds(std::llround(seconds * 1000)));
}

}  // namespace

std::string DateTimeLabel(double seconds) {
  const std::chrono::year_month_day date(
      std::chrono::floor<std::chrono::days>(ToMessageTime(seconds)));
  return absl::StrFormat("%04d-%02d-%02dT%sZ", static_cast<int>(date.year()),
                         static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                         TimeOfDayLabel(seconds));
}

std::string TimeOfDayLabel(double seconds) {
  const MessageTime time = ToMessageTime(seconds);
  const std::chrono::hh_mm_ss clock(time - std::chrono::floor<std::chrono::days>(time));
  return absl::StrFormat("%02d:%02d:%02d.%03d", clock.hours().count(), clock.minutes().count(),
                         clock.seconds().count(), clock.subseconds().count());
}

double OnNearestDay(double time_of_day, double reference) {
  return time_of_day + kSecondsPerDay * std::round((reference - time_of_day) / kSecondsPerDay);
}

}  // namespace hindsight::formats

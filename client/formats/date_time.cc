#include "client/formats/date_time.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::array<std::string_view, 12> kMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdays = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
constexpr std::array<std::string_view, 6> kDateFillers = {"t", "at", "st", "nd", "rd", "th"};

// Hours east of UTC. Names with several meanings, such as CST, BST and IST, are left out.
constexpr std::array<std::pair<std::string_view, int>, 13> kZones = {{{"z", 0},
                                                                      {"utc", 0},
                                                                      {"gmt", 0},
                                                                      {"cet", 1},
                                                                      {"cest", 2},
                                                                      {"eet", 2},
                                                                      {"eest", 3},
                                                                      {"est", -5},
                                                                      {"edt", -4},
                                                                      {"mst", -7},
                                                                      {"mdt", -6},
                                                                      {"pst", -8},
                                                                      {"pdt", -7}}};

template <typename Predicate>
std::string_view TakeWhile(std::string_view& text, Predicate predicate) {
  const std::string_view run(text.begin(), std::ranges::find_if_not(text, predicate));
  text.remove_prefix(run.size());
  return run;
}

bool TakePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text = Trim(text.substr(prefix.size()));
  return true;
}

// −1 unless there are one to four digits.
int SmallNumber(std::string_view digits) {
  int value = -1;
  if (digits.size() <= 4) std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

// The place, from 1, of the name that `word` spells or shortens. Otherwise 0.
template <typename Names>
int PlaceAmong(const Names& names, std::string_view word) {
  const auto name = std::ranges::find_if(names, [&](auto full) { return full.starts_with(word); });
  return word.size() < 3 || name == names.end() ? 0 : name - names.begin() + 1;
}

std::optional<int> DayOf(std::string_view year_digits, int month, int day) {
  int year = SmallNumber(year_digits);
  if (year_digits.size() == 2) year += year < 69 ? 2000 : 1900;
  if (year < 1000 || month < 1 || month > 12 || day < 1 || day > 31) return {};
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return {};
  return std::chrono::sys_days{date}.time_since_epoch().count();
}

std::optional<int> ParseDate(std::string_view text, DateOrder order, bool stated) {
  const bool dotted = text.find('.') != std::string_view::npos;
  const bool dashed = text.find('-') != std::string_view::npos;
  std::vector<std::string_view> numbers;
  int named_month = 0;
  while (!text.empty()) {
    if (IsDigit(text[0])) {
      numbers.push_back(TakeWhile(text, IsDigit));
    } else if (const auto word = TakeWhile(text, absl::ascii_isalpha); !word.empty()) {
      if (PlaceAmong(kWeekdays, word) != 0 || std::ranges::count(kDateFillers, word) != 0) continue;
      if (named_month != 0 || (named_month = PlaceAmong(kMonths, word)) == 0) return {};
    } else if (std::string_view(" ,./-_").find(text[0]) != std::string_view::npos) {
      text.remove_prefix(1);
    } else {
      return {};
    }
  }
  const auto number = [&](int i) { return SmallNumber(numbers[i]); };
  if (numbers.size() != (named_month != 0 ? 2 : 3)) return {};
  const bool year_first = numbers[0].size() == 4;
  if (named_month != 0) return DayOf(numbers[year_first ? 0 : 1], named_month, number(year_first));
  if (year_first) return DayOf(numbers[0], number(1), number(2));
  switch (order) {
    case DateOrder::kDayFirst:
      return DayOf(numbers[2], number(1), number(0));
    case DateOrder::kMonthFirst:
      return stated || !dotted ? DayOf(numbers[2], number(0), number(1)) : std::nullopt;
    case DateOrder::kYearFirst:
      return stated || dashed ? DayOf(numbers[0], number(1), number(2)) : std::nullopt;
  }
  return {};
}

// Takes h:mm, h:mm:ss[.f] or a spreadsheet's mm:ss.f, with any AM or PM, and returns seconds.
std::optional<double> TakeClock(std::string_view& text, bool dated) {
  int hour = SmallNumber(TakeWhile(text, IsDigit));
  TakePrefix(text, ":");
  const auto in_seconds = [](char c) { return IsDigit(c) || c == '.' || c == ','; };
  std::string_view last = TakeWhile(text, in_seconds);
  int minute = 0;
  const bool plain_minute = std::ranges::all_of(last, IsDigit);
  if (plain_minute) {
    minute = SmallNumber(last);
    last = TakePrefix(text, ":") ? TakeWhile(text, in_seconds) : "0";
  } else {
    minute = std::exchange(hour, 0);
  }
  const auto second = ParseDecimal(last);
  if (hour < 0 || minute < 0 || minute > 59 || !second || *second >= 61) return {};
  if (dated && (hour > 24 || !plain_minute)) return {};

  text = Trim(text);
  const bool afternoon = TakePrefix(text, "pm") || TakePrefix(text, "p.m.");
  if (afternoon || TakePrefix(text, "am") || TakePrefix(text, "a.m.")) {
    if (hour > 12) return {};
    hour = hour % 12 + (afternoon ? 12 : 0);
  }
  return hour * 3600 + minute * 60 + *second;
}

// Seconds east of UTC, from Z, CET, +01, +0100, +01:00, UTC+1 and the like.
std::optional<int> ParseZone(std::string_view text) {
  if (const std::string_view name = TakeWhile(text, absl::ascii_isalpha); !name.empty()) {
    const auto zone = std::ranges::find_if(kZones, [&](auto entry) { return entry.first == name; });
    if (zone == kZones.end() || (zone->second != 0 && !text.empty())) return {};
    if (text.empty()) return zone->second * 3600;
    text = Trim(text);
  }
  const int sign = TakePrefix(text, "+") ? 1 : TakePrefix(text, "-") ? -1 : 0;
  const std::string_view digits = TakeWhile(text, IsDigit);
  int offset = SmallNumber(digits) * (digits.size() > 2 ? 1 : 100);
  if (digits.size() <= 2 && text.size() == 3 && TakePrefix(text, ":")) {
    offset += SmallNumber(TakeWhile(text, IsDigit));
  }
  if (sign == 0 || !text.empty() || offset < 0 || offset > 1400 || offset % 100 > 59) return {};
  return sign * (offset / 100 * 3600 + offset % 100 * 60);
}

// Puts the separators into 20240131T123000 and its kin.
void ExpandCompactForm(std::string& text) {
  const auto digits_at = [&](std::size_t start, std::size_t count) {
    return text.size() >= start + count &&
           std::all_of(text.begin() + start, text.begin() + start + count, IsDigit);
  };
  if (!digits_at(0, 8) || !(text.starts_with("19") || text.starts_with("20"))) return;
  text.insert(6, "-").insert(4, "-");
  if (digits_at(10, 6)) text.insert(10, " ");
  if (digits_at(11, 6)) text.insert(15, ":").insert(13, ":");
}

}  // namespace

std::optional<DateTime> ParseDateTime(std::string_view text, DateOrder order, bool stated) {
  std::string folded = Fold(text);
  ExpandCompactForm(folded);
  std::size_t clock_start = std::min(folded.find(':'), folded.size());
  if (clock_start < folded.size()) {
    while (clock_start > 0 && IsDigit(folded[clock_start - 1])) --clock_start;
  }
  DateTime result;
  if (clock_start > 0 || folded.empty()) {
    result.day = ParseDate(std::string_view{folded}.substr(0, clock_start), order, stated);
    if (!result.day) return {};
  }
  std::string_view rest = std::string_view{folded}.substr(clock_start);
  const std::optional<double> clock = rest.empty() ? 0 : TakeClock(rest, result.day.has_value());
  const std::optional<int> zone = rest.empty() ? 0 : ParseZone(rest);
  if (!clock || !zone) return {};
  result.has_zone = !rest.empty();
  result.seconds = (result.day.value_or(0) * kSecondsPerDay - *zone) + *clock;
  return result;
}

}  // namespace hindsight::formats

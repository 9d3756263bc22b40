#include "client/formats/wire/nmea.h"

#include <algorithm>
#include <charconv>

#include "absl/strings/ascii.h"
#include "client/formats/date_time.h"
#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr std::size_t kChecksumBytes = 3;  // With its asterisk.

// Where "!AIVDM," or the like is, or npos.
std::size_t StartOfSentence(std::string_view line) {
  for (auto at = line.find_first_of("!$"); at != std::string_view::npos;
       at = line.find_first_of("!$", at + 1)) {
    const std::string_view start = line.substr(at + 1, 7);
    const std::size_t comma = start.find(',');
    if (comma >= 4 && comma != std::string_view::npos &&
        std::all_of(start.begin(), start.begin() + comma, absl::ascii_isupper)) {
      return at;
    }
  }
  return std::string_view::npos;
}

// Takes a text that ends in a checksum off the front, and returns its fields.
std::vector<std::string_view> TakeChecked(std::string_view& text) {
  const std::size_t star = text.find('*');
  if (star == std::string_view::npos || text.size() < star + kChecksumBytes) {
    throw Unusable("there is no checksum");
  }
  const std::string_view body = text.substr(0, star);
  const char* end = text.data() + star + kChecksumBytes;
  int sum = 0;
  const bool read = std::from_chars(end - 2, end, sum, 16).ptr == end;
  for (const unsigned char c : body) sum ^= c;
  if (!read || sum != 0) throw Unusable("the checksum is wrong");
  text.remove_prefix(star + kChecksumBytes);
  return SplitAt(body, ',');
}

// Seconds, or milliseconds, since 1970.
std::optional<double> EpochTime(std::string_view text) {
  const double number = ParseNumber(text, '.').value_or(0);
  for (const double seconds : {number, number / 1000}) {
    if (IsCredibleDate(seconds)) return seconds;
  }
  return {};
}

// Takes a time from the text, or failing that from one of its cells.
void ReadTimeBeside(std::string_view text, std::optional<DateOrder> order, NmeaLine& line) {
  constexpr std::size_t kLongestTime = 48;
  std::vector<std::string_view> cells = {text};
  for (const char delimiter : {',', ';', '\t', ' '}) {
    std::ranges::copy(SplitAt(text, delimiter), std::back_inserter(cells));
  }
  for (std::string_view cell : cells) {
    constexpr std::string_view kPadding = " \t,;:|-\"[]()<>";
    cell.remove_prefix(std::min(cell.find_first_not_of(kPadding), cell.size()));
    cell = cell.substr(0, cell.find_last_not_of(kPadding) + 1);
    if (cell.empty() || cell.size() > kLongestTime) continue;
    line.time = EpochTime(cell);
    if (line.time) return;
    // Other cells hold numbers, such as the strength of the signal.
    if (cell.find(':') == std::string_view::npos && cell.size() < 14) continue;
    std::optional<DateTime> found;
    for (const DateOrder each : {DateOrder::kDayFirst, DateOrder::kMonthFirst}) {
      const auto parsed = ParseDateTime(cell, order.value_or(each), order.has_value());
      if (found && parsed && found->day != parsed->day) {
        Fail(Quoted(cell),
             " may have the day or the month first; give --date-order dmy, mdy or ymd");
      }
      if (parsed) found = parsed;
    }
    if (!found) continue;
    line.time = found->seconds;
    line.has_date = found->day.has_value();
    return;
  }
}

void ReadTagBlock(std::string_view& text, NmeaLine& line) {
  for (const std::string_view tag : TakeChecked(text)) {
    if (tag.starts_with("c:")) line.time = EpochTime(tag.substr(2));
  }
}

std::optional<double> TimeInSentence(const NmeaLine& line) {
  const auto field = [&](std::size_t i) {
    return std::string(i < line.fields.size() ? line.fields[i] : "");
  };
  const auto parse = [](const std::string& text) {
    const std::optional<DateTime> parsed = ParseDateTime(text, DateOrder::kDayFirst);
    return parsed && parsed->day ? std::optional(parsed->seconds) : std::nullopt;
  };
  // Puts the separators into hhmmss and ddmmyy.
  const auto part = [](std::string digits, const char* separator) {
    return digits.size() < 6 ? "?" : digits.insert(4, separator).insert(2, separator);
  };
  if (line.Type() == "RMC") return parse(part(field(9), "/") + " " + part(field(1), ":"));
  if (line.Type() == "ZDA") {
    return parse(absl::StrCat(field(4), "-", field(3), "-", field(2), " ", part(field(1), ":")));
  }
  if (field(0) != "PGHP" || field(1) != "1") return {};
  const std::optional<double> second = parse(absl::StrCat(
      field(2), "-", field(3), "-", field(4), " ", field(5), ":", field(6), ":", field(7)));
  const double milliseconds = ParseNumber(field(8), '.').value_or(0);
  if (!second || milliseconds < 0 || milliseconds >= 1000) return {};
  return *second + milliseconds / 1000;
}

}  // namespace

std::string_view NmeaLine::Type() const { return fields[0].substr(fields[0].size() - 3); }

NmeaLine ParseNmeaLine(std::string_view line, std::optional<DateOrder> order) {
  const std::size_t start = StartOfSentence(line);
  if (start == std::string_view::npos) throw Unusable("there is no NMEA sentence");
  NmeaLine parsed;
  std::string_view after = line.substr(start + 1);
  parsed.fields = TakeChecked(after);

  const std::string_view before = line.substr(0, start);
  const std::size_t tags = before.find('\\');
  if (tags != std::string_view::npos) {
    for (std::string_view block : SplitAt(before.substr(tags), '\\')) {
      if (!Trim(block).empty()) ReadTagBlock(block, parsed);
    }
  }
  if (!parsed.time) parsed.time = TimeInSentence(parsed);
  for (const std::string_view beside : {before.substr(0, tags), after}) {
    if (!parsed.time && !beside.empty()) ReadTimeBeside(beside, order, parsed);
  }
  return parsed;
}

bool LooksLikeNmea(std::string_view line) {
  const std::size_t star = line.find('*', StartOfSentence(line));
  return star != std::string_view::npos && star + kChecksumBytes <= line.size() &&
         absl::ascii_isxdigit(line[star + 1]) && absl::ascii_isxdigit(line[star + 2]);
}

}  // namespace hindsight::formats

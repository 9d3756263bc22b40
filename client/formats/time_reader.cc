#include "client/formats/time_reader.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "client/formats/error.h"
#include "client/formats/number.h"
#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

constexpr const char* kAskForOrder =
    "may have the day or the month first; give --date-order dmy, mdy or ymd";

// Such as 2024-01-31 and 12:30, which no order of dates reads otherwise.
bool BeginsWithYearOrClock(std::string_view label) {
  const std::size_t digits = label.find_first_not_of("0123456789");
  return digits < label.size() && (label[digits] == ':' || (digits == 4 && label[digits] == '-'));
}

}  // namespace

TimeReader::TimeReader(Table& table, ValueReader& values)
    : table_(table), values_(values), midnight_(table), order_(table.options().date_order) {
  std::optional<Unit> unit = table.columns()[Role::kTime].unit;
  const std::string& chosen = table.options().time_unit;
  if (!chosen.empty()) unit = UnitNamed(chosen, Quantity::kTime);
  if (unit && unit->quantity == Quantity::kTime) {
    unit_seconds_ = unit->size;
  } else if (!chosen.empty()) {
    Fail("--time-unit: ", Quoted(chosen), " is not one of ns, us, ms, s, min, h and d");
  }
}

double TimeReader::Read() {
  const std::string_view cell = table_.Cell(Role::kTime);
  if (cell.empty()) table_.Refuse(Role::kTime, "has no value");
  const bool joined = table_.columns().Has(Role::kDate);
  if (!joined && cell == label_ && label_is_read_) return time_;

  label_is_read_ = false;
  label_ = LabelOf(table_.row());
  // 20240131123000 is a date and a time: no clock counts to there.
  const bool compact = label_.size() >= 14 && label_.find_first_not_of("0123456789") >= 14 &&
                       ParseDateTime(label_, DateOrder::kYearFirst);
  const std::optional<double> number = compact ? std::nullopt : values_.Number(Role::kTime);
  time_ = number ? FromNumber(*number) : FromDateTime();
  if (kind_ != Kind::kDate) time_ = midnight_.Carry(time_, kind_ == Kind::kNumber);
  label_is_read_ = true;
  return time_;
}

// A date in a column of its own goes before a time of day.
std::string TimeReader::LabelOf(const Row& row) const {
  const std::string_view date = row.Cell(table_.columns()[Role::kDate].index);
  std::string time(row.Cell(table_.columns()[Role::kTime].index));
  if (date.empty() || time.find(':') > 4) return time;
  return std::string(date) + " " + time;
}

double TimeReader::FromNumber(double value) {
  if (!kind_ && table_.columns().Has(Role::kDate)) {
    table_.WarnOnce("times are numbers, so the column of dates is not used");
  }
  if (!kind_ && !unit_seconds_) GuessEpochUnit(value);
  if (!kind_ && table_.options().date_order) {
    table_.WarnOnce("--date-order has no effect: the times are numbers");
  }
  Expect(Kind::kNumber);
  const double unit = unit_seconds_.value_or(1);
  // Dividing by a whole number is exact where multiplying by 0.001 is not.
  const double time = unit < 1 ? value / std::round(1 / unit) : value * unit;
  if (!std::isfinite(time)) table_.Refuse(Role::kTime, "is too large");
  return time;
}

// A count from 1970 that lands in this century shows its unit.
void TimeReader::GuessEpochUnit(double value) {
  if (value > 36'526 && value < 73'050) NoteSpreadsheetDays();
  constexpr double kYear2000 = 946'684'800;
  constexpr double kYear2100 = 4'102'444'800;
  for (const char* name : {"milliseconds", "microseconds", "nanoseconds"}) {
    const double unit = UnitNamed(name, Quantity::kTime)->size;
    if (value * unit < kYear2000 || value * unit >= kYear2100) continue;
    unit_seconds_ = unit;
    table_.WarnOnce(absl::StrCat("times are read as ", name, " since 1970, so rates and durations ",
                                 "are in seconds; --time-unit s takes them as they are"));
  }
}

// Days are as good a unit as any, unless speeds in knots or the like must agree with them.
void TimeReader::NoteSpreadsheetDays() {
  const Columns& columns = table_.columns();
  const auto has_unit = [&](Role role) {
    return columns.Has(role) && columns[role].unit.quantity == Quantity::kSpeed;
  };
  const bool speeds =
      std::ranges::any_of(std::array{Role::kSpeed, Role::kVx, Role::kRangeRate}, has_unit);
  // Days since 1900 look like seconds since midnight, but for their long fractions.
  constexpr std::size_t kLongNumber = 12;
  if (speeds && AreWholeSecondsAsDays()) {
    unit_seconds_ = kSecondsPerDay;
    table_.WarnOnce(
        "times are read as a spreadsheet's days, so rates and durations are in seconds; "
        "--time-unit s takes them as they are");
  } else if (label_.size() >= kLongNumber) {
    table_.WarnOnce(
        speeds
            ? "times may be a spreadsheet's days, but are taken as seconds; if they are days, the "
              "speeds will spoil the tracks unless you give --time-unit d"
            : "times may be a spreadsheet's days, and are taken as they are; --time-unit d "
              "converts them to seconds");
  }
}

// Other numbers pass for such days once in ten, so this many do not by chance. Round seconds
// always pass, so a time counts only if it follows the last more closely than scans do.
bool TimeReader::AreWholeSecondsAsDays() {
  constexpr std::size_t kEnoughTimes = 6;
  constexpr int kMostRows = 2000;
  constexpr double kRounding = 0.05;  // Seconds.
  constexpr double kCloserThanScans = 0.004;
  if (table_.options().clock) return false;
  double last = 0;
  std::set<double> seconds;
  int rows = 0;
  table_.LookAhead([&](const Row& row) {
    const std::string_view cell = row.Cell(table_.columns()[Role::kTime].index);
    const std::optional<double> days = ParseNumber(cell, cell.find(',') < cell.size() ? ',' : '.');
    if (days && !(std::abs(std::remainder(*days * kSecondsPerDay, 1)) < kRounding)) return true;
    if (days && *days != last && std::abs(*days - std::exchange(last, *days)) < kCloserThanScans)
      seconds.insert(std::round(*days * kSecondsPerDay));
    return seconds.size() == kEnoughTimes || ++rows == kMostRows;
  });
  return seconds.size() == kEnoughTimes;
}

double TimeReader::FromDateTime() {
  if (!order_ && !BeginsWithYearOrClock(label_)) SettleDateOrder();
  const std::optional<DateTime> parsed =
      ParseDateTime(label_, order_.value_or(DateOrder::kDayFirst));
  if (!parsed) {
    for (const DateOrder other : {DateOrder::kDayFirst, DateOrder::kMonthFirst}) {
      if (!ParseDateTime(label_, other)) continue;
      table_.Stop(Role::kTime,
                  only_day_ ? kAskForOrder : "has its date in another order; see --date-order");
    }
    table_.Refuse(Role::kTime,
                  "is neither a finite number nor a time such as 2024-01-31T12:30:00Z");
  }
  if (only_day_ && parsed->day && parsed->day != only_day_) table_.Stop(Role::kTime, kAskForOrder);
  if (!kind_ && !table_.options().time_unit.empty()) {
    table_.WarnOnce("--time-unit has no effect: the times are not numbers");
  }
  if (!kind_ && !parsed->day && table_.options().date_order) {
    table_.WarnOnce("--date-order has no effect: the times have no date");
  }
  Expect(parsed->day ? Kind::kDate : Kind::kTimeOfDay);
  if (!has_zone_) has_zone_ = parsed->has_zone;
  if (has_zone_ != parsed->has_zone) {
    table_.WarnOnce("only some times have a zone, and the others are read as UTC",
                    absl::StrCat("line ", table_.row().line));
  }
  return parsed->seconds;
}

// Leaves the order unset while the dates read the same in any.
void TimeReader::SettleDateOrder() {
  std::vector orders = {DateOrder::kDayFirst, DateOrder::kMonthFirst, DateOrder::kYearFirst};
  const auto day_of = [](const std::string& label, DateOrder order) {
    return ParseDateTime(label, order, /*stated=*/false).value_or(DateTime()).day;
  };
  const auto narrow = [&](const std::string& label) {
    const auto fails = [&](DateOrder order) { return !day_of(label, order); };
    if (!std::ranges::all_of(orders, fails)) std::erase_if(orders, fails);
    return orders.size() == 1;
  };
  narrow(label_);
  const std::optional<int> day = day_of(label_, orders[0]);
  const auto agrees = [&](DateOrder order) { return day_of(label_, order) == day; };
  if (orders.size() > 1 && std::ranges::all_of(orders, agrees)) return;

  bool one_day = true;
  table_.LookAhead([&](const Row& row) {
    const std::string label = LabelOf(row);
    if (narrow(label)) return true;
    one_day = one_day && day_of(label, orders[0]).value_or(*day) == day;
    return false;
  });
  order_ = orders[0];
  if (orders.size() == 1) return;
  if (!one_day || kind_) table_.Stop(Role::kTime, kAskForOrder);
  only_day_ = day_of(label_, *order_);
  table_.WarnOnce(absl::StrCat(Quoted(label_), " ", kAskForOrder,
                               " (the tracks are the same in each, as there is only one date)"));
}

void TimeReader::Expect(Kind kind) {
  if (kind_.value_or(kind) != kind) {
    table_.Refuse(Role::kTime,
                  "is not like the times above it: numbers, times of day and dates "
                  "cannot be mixed");
  }
  kind_ = kind;
}

}  // namespace hindsight::formats

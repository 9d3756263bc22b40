#include "client/formats/midnight.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "client/formats/date_time.h"
#include "client/formats/number.h"

namespace hindsight::formats {
namespace {

constexpr double kHalfDay = kSecondsPerDay / 2;
constexpr double kMostLateness = 3600;  // Of a row in a log that counts as being in order.
constexpr double kMostGapOfNumbers = 600;
constexpr int kRowsCheckedForOrder = 1000;

bool IsDisorder(double step) { return step < -kMostLateness && step >= -kHalfDay; }

}  // namespace

double Midnight::Carry(double seconds, bool number) {
  if (!first_) first_ = last_ = seconds;
  const double last = std::exchange(last_, seconds);
  const double step = seconds - last;
  in_order_ = in_order_ && !IsDisorder(step);
  const int crossed = step < -kHalfDay ? 1 : step > kSecondsPerDay - kMostLateness ? -1 : 0;
  if (crossed != 0 && !runs_on_) {
    const bool wraps = seconds >= 0 && *first_ > kHalfDay && last <= kSecondsPerDay &&
                       step + kSecondsPerDay <= kMostGapOfNumbers;
    runs_on_ = (!number || wraps) && in_order_ && StaysInOrder();
    const std::string line = absl::StrCat("line ", table_.row().line);
    if (*runs_on_) {
      table_.WarnOnce("times have no date, and are taken to run on through midnight", line);
    } else if (!number) {
      table_.WarnOnce(
          "times have no date and are not in order, so those after midnight come "
          "before the others",
          line);
    }
  }
  if (runs_on_.value_or(false)) days_ += crossed;
  return seconds + days_ * kSecondsPerDay;
}

bool Midnight::StaysInOrder() {
  if (table_.options().clock) return true;
  bool in_order = true;
  double last = last_;
  int rows = 0;
  table_.LookAhead([&](const Row& row) {
    const std::string_view cell = row.Cell(table_.columns()[Role::kTime].index);
    const std::optional<DateTime> clock = ParseDateTime(cell, DateOrder::kYearFirst);
    const double seconds = clock ? clock->seconds : ParseDecimal(cell).value_or(last);
    in_order = !IsDisorder(seconds - last);
    last = seconds;
    return !in_order || ++rows == kRowsCheckedForOrder;
  });
  return in_order;
}

}  // namespace hindsight::formats

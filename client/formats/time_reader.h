// The time of a table's current row.
#pragma once

#include <optional>
#include <string>

#include "client/formats/date_time.h"
#include "client/formats/midnight.h"
#include "client/formats/table.h"
#include "client/formats/value_reader.h"

namespace hindsight::formats {

class TimeReader {
 public:
  TimeReader(Table& table, ValueReader& values);

  // In seconds for a date, a time of day or a number whose unit is known. Otherwise as written.
  double Read();

  // What Read() last read, as it was written.
  const std::string& label() const { return label_; }

 private:
  enum class Kind { kNumber, kTimeOfDay, kDate };

  std::string LabelOf(const Row& row) const;
  double FromNumber(double value);
  void GuessEpochUnit(double value);
  void NoteSpreadsheetDays();
  bool AreWholeSecondsAsDays();
  double FromDateTime();
  void SettleDateOrder();
  void Expect(Kind kind);

  Table& table_;
  ValueReader& values_;
  Midnight midnight_;
  std::optional<double> unit_seconds_;
  std::optional<DateOrder> order_;

  // Set if the order is a guess, which does no harm while every row has this one date.
  std::optional<int> only_day_;

  std::optional<Kind> kind_;
  std::optional<bool> has_zone_;
  std::string label_;
  bool label_is_read_ = false;
  double time_ = 0;
};

}  // namespace hindsight::formats

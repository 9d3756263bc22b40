// Times of day in a table that runs through midnight.
#pragma once

#include <optional>

#include "client/formats/table.h"

namespace hindsight::formats {

// Only the order of the rows shows which day each is on, so a table that is not in order of time
// stays on one day.
class Midnight {
 public:
  explicit Midnight(Table& table) : table_(table) {}

  // The current row's time, counted from the midnight before the first row. A plain `number` is
  // taken for a time of day only if it falls from nearly 86,400 to nearly 0.
  double Carry(double seconds, bool number);

 private:
  bool StaysInOrder();

  Table& table_;
  std::optional<double> first_;
  double last_ = 0;
  bool in_order_ = true;
  std::optional<bool> runs_on_;  // Settled at the first midnight.
  int days_ = 0;
};

}  // namespace hindsight::formats

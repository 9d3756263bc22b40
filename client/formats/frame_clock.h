// A frame number beside a clock that is too coarse to tell frames apart.
#pragma once

#include <map>
#include <string>

#include "client/formats/table.h"

namespace hindsight::formats {

// Where one count runs through the table, it becomes the time. Where the count restarts, or each
// sensor has its own, it divides the clock's seconds.
class FrameClock {
 public:
  // Looks at the first rows, and may change which column is the time.
  explicit FrameClock(Table& table);

  // The current row's time, given its clock's.
  double Refine(double time);

 private:
  struct Counter {
    double frames_per_second = 1;
    double second = -1;
    double first_frame = 0;  // Of that second.
  };

  Table& table_;
  std::map<std::string, Counter, std::less<>> counters_;  // By sensor.
};

}  // namespace hindsight::formats

// The times of messages that have no label of their own.
#pragma once

#include <string>

namespace hindsight::formats {

// Such as 2024-01-31T12:30:00.250Z, from seconds since 1970.
std::string DateTimeLabel(double seconds);

// Such as 12:30:00.250, from seconds since any midnight.
std::string TimeOfDayLabel(double seconds);

// The time with this time of day that is nearest to `reference`.
double OnNearestDay(double time_of_day, double reference);

}  // namespace hindsight::formats

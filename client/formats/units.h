// The units that a column's name can state.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace hindsight::formats {

// In metres, and metres per second.
inline constexpr double kFoot = 0.3048;
inline constexpr double kNauticalMile = 1852;
inline constexpr double kKnot = kNauticalMile / 3600;

enum class Quantity { kOther, kTime, kLength, kAngle, kSpeed };

struct Unit {
  // kOther for words that change nothing, such as "utc" and "px".
  Quantity quantity = Quantity::kOther;

  // In seconds, metres, degrees or metres per second.
  double size = 1;
};

// `word` is in lower case, with "per" for a slash.
std::optional<Unit> UnitNamed(std::string_view word, Quantity quantity);

// East and north, from a length or a speed and its direction in degrees clockwise from north.
std::vector<double> EastAndNorth(double size, double course_deg);

}  // namespace hindsight::formats

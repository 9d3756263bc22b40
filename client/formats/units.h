// The units that a column's name can state.
#pragma once

#include <optional>
#include <string_view>

namespace hindsight::formats {

enum class Quantity { kOther, kTime, kLength, kAngle, kSpeed };

struct Unit {
  // kOther for words that change nothing, such as "utc" and "px".
  Quantity quantity = Quantity::kOther;

  // In seconds, metres, degrees or metres per second.
  double size = 1;
};

// `word` is in lower case, with "per" for a slash.
std::optional<Unit> UnitNamed(std::string_view word, Quantity quantity);

}  // namespace hindsight::formats

#include "client/formats/units.h"

#include <GeographicLib/Math.hpp>
#include <array>
#include <numbers>

#include "client/formats/text.h"

namespace hindsight::formats {
namespace {

struct UnitNames {
  Unit unit;
  std::string_view names;
};

constexpr auto kUnits = std::to_array<UnitNames>({
    {{Quantity::kTime, 1}, "s sec secs second seconds"},
    {{Quantity::kTime, 1e-3}, "ms msec millis milliseconds"},
    {{Quantity::kTime, 1e-6}, "us usec micros microseconds"},
    {{Quantity::kTime, 1e-9}, "ns nsec nanos nanoseconds"},
    {{Quantity::kTime, 60}, "min minutes"},
    {{Quantity::kTime, 3600}, "h hours"},
    {{Quantity::kTime, 86400}, "d days"},
    {{Quantity::kLength, 1}, "m metre metres meter meters"},
    {{Quantity::kLength, 1e3}, "km kilometres kilometers"},
    {{Quantity::kLength, 1e-2}, "cm"},
    {{Quantity::kLength, 1e-3}, "mm"},
    {{Quantity::kLength, 1e-6}, "um micron microns"},
    {{Quantity::kLength, kFoot}, "ft feet"},
    {{Quantity::kLength, 0.9144}, "yd yards"},
    {{Quantity::kLength, 1609.344}, "mi miles"},
    {{Quantity::kLength, kNauticalMile}, "nm nmi nauticalmiles"},
    {{Quantity::kAngle, 1}, "deg degs degree degrees dd decimaldegrees degn dege"},
    {{Quantity::kAngle, 180 / std::numbers::pi}, "rad rads radian radians"},
    {{Quantity::kAngle, 0.18 / std::numbers::pi}, "mrad"},
    {{Quantity::kSpeed, 1}, "mps mpers ms"},
    {{Quantity::kSpeed, 1 / 3.6}, "kmh kph kmperh"},
    {{Quantity::kSpeed, kKnot}, "kn kt kts knots"},
    {{Quantity::kSpeed, 0.44704}, "mph"},
    {{}, "utc gmt z iso unix epoch px pixel pixels m2 wgs84"},
});

}  // namespace

std::optional<Unit> UnitNamed(std::string_view word, Quantity quantity) {
  for (const auto& [unit, names] : kUnits) {
    const bool fits = unit.quantity == quantity || unit.quantity == Quantity::kOther;
    if (fits && HasWord(names, word)) return unit;
  }
  return {};
}

std::vector<double> EastAndNorth(double size, double course_deg) {
  double sine = 0;
  double cosine = 0;
  GeographicLib::Math::sincosd(course_deg, sine, cosine);
  return {size * sine, size * cosine};
}

}  // namespace hindsight::formats

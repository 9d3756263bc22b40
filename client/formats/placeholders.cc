#include "client/formats/placeholders.h"

#include <algorithm>
#include <cmath>

#include "client/formats/lat_lon.h"
#include "client/formats/number.h"

namespace hindsight::formats {
namespace {

constexpr std::array<double, 10> kSuspects = {0,    -1,     -999,  999,    -9999,
                                              9999, -99999, 99999, -32768, 65535};
constexpr double kNearZeroDegrees = 0.1;
constexpr double kMarginShare = 0.05;  // Of the other positions' extent.
constexpr int kRowsSearched = 1000;

// One row at 0, 0 is more likely where a path starts.
constexpr int kFewestRepeats = 3;

Role FirstRoleOf(const Columns& columns) {
  for (const Role role : {Role::kLatLon, Role::kLonLat, Role::kLat, Role::kLeft}) {
    if (columns.Has(role)) return role;
  }
  return Role::kX;
}

std::optional<std::array<double, 2>> PairIn(const Row& row, const Columns& columns) {
  const Role role = FirstRoleOf(columns);
  const std::string_view cell = row.Cell(columns[role].index);
  if (role >= Role::kLatLon) {
    const std::optional<LatLon> place = ParseLatLon(cell, role == Role::kLonLat);
    return place ? std::optional(std::array{place->lat, place->lon}) : std::nullopt;
  }
  const std::optional<double> first = ParseDecimal(cell);
  const std::optional<double> second = ParseDecimal(row.Cell(columns[role + 1].index));
  return first && second ? std::optional(std::array{*first, *second}) : std::nullopt;
}

}  // namespace

void Placeholders::Spread::Add(double first, double second) {
  least = {std::min(least[0], first), std::min(least[1], second)};
  most = {std::max(most[0], first), std::max(most[1], second)};
  nearest_to_zero = std::min(nearest_to_zero, std::max(std::abs(first), std::abs(second)));
  fractions = fractions || first != std::floor(first);
}

bool Placeholders::Spread::Avoids(double value, Frame frame) const {
  if (frame == Frame::kGeodetic) return nearest_to_zero > kNearZeroDegrees;
  return std::ranges::all_of(std::array{0, 1}, [&](int axis) {
    const double margin = kMarginShare * std::max(most[axis] - least[axis], 0.0);
    return value < least[axis] - margin || value > most[axis] + margin;
  });
}

bool Placeholders::IsSuspect(double first, double second) const {
  if (first != second) return false;
  return table_.columns().frame() == Frame::kGeodetic ? first == 0
                                                      : std::ranges::count(kSuspects, first) != 0;
}

bool Placeholders::Suspects(const Coordinates& position) const {
  return table_.columns().frame() == Frame::kImage ? std::ranges::count(position, 0) == 4
                                                   : IsSuspect(position[0], position[1]);
}

void Placeholders::Check(const Coordinates& position) {
  if (!Suspects(position)) return seen_.Add(position[0], position[1]);
  if (table_.columns().frame() != Frame::kImage) {
    const auto [verdict, added] = verdicts_.try_emplace(position[0]);
    if (added) verdict->second = IsPlaceholder(position[0]);
    if (!verdict->second) return;
  }
  table_.Refuse(FirstRoleOf(table_.columns()), "is a placeholder, and no position");
}

bool Placeholders::IsPlaceholder(double value) {
  const Frame frame = table_.columns().frame();
  const bool live = static_cast<bool>(table_.options().clock);
  Spread others = seen_;
  int repeats = 0;
  int rows = 0;
  table_.LookAhead([&](const Row& row) {
    if (const auto pair = PairIn(row, table_.columns())) {
      const auto [first, second] = *pair;
      repeats += first == value && second == value ? 1 : 0;
      if (!IsSuspect(first, second)) others.Add(first, second);
    }
    const bool waited_enough = live && others.nearest_to_zero < kFar;
    return waited_enough || !others.Avoids(value, frame) || ++rows == kRowsSearched;
  });
  if (others.nearest_to_zero == kFar || !others.Avoids(value, frame)) return false;
  return frame == Frame::kGeodetic || value < -1 || (repeats >= kFewestRepeats && others.fractions);
}

}  // namespace hindsight::formats

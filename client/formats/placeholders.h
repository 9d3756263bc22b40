// Positions such as 0, 0 and −999, −999, which loggers write when they have none.
#pragma once

#include <array>
#include <limits>
#include <map>

#include "client/formats/table.h"
#include "hindsight/window.h"

namespace hindsight::formats {

// An object can really be at such a place, so it is a placeholder only if the table's other
// positions keep well away from it.
class Placeholders {
 public:
  explicit Placeholders(Table& table) : table_(table) {}

  // Is given the position of each row in turn, and throws Unusable for a placeholder.
  void Check(const Coordinates& position);

  // Unless this holds, Check() passes the position without a look at the table.
  bool Suspects(const Coordinates& position) const;

 private:
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  // Of the positions that are not suspect.
  struct Spread {
    void Add(double first, double second);
    bool Avoids(double value, Frame frame) const;

    std::array<double, 2> least = {kFar, kFar};
    std::array<double, 2> most = {-kFar, -kFar};
    double nearest_to_zero = kFar;
    bool fractions = false;
  };

  bool IsSuspect(double first, double second) const;
  bool IsPlaceholder(double value);

  Table& table_;
  Spread seen_;
  std::map<double, bool> verdicts_;
};

}  // namespace hindsight::formats

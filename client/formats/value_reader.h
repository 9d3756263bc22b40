// The numbers of a table's current row, in the window's units.
#pragma once

#include <array>
#include <optional>

#include "client/formats/table.h"
#include "hindsight/window.h"

namespace hindsight::formats {

// Where a value could be read in two ways, later rows settle it; if none does, the user must.
class ValueReader {
 public:
  explicit ValueReader(Table& table);

  // For a piece of the table, with what `whole` has settled so far.
  ValueReader(Table& piece, const ValueReader& whole)
      : table_(piece),
        scales_(whole.scales_),
        marks_(whole.marks_),
        angles_are_settled_(whole.angles_are_settled_) {}

  // Unset if the role has no column, or its cell is empty. Angles are in degrees. Lengths are in
  // metres if the frame is geodetic, and otherwise in the first unit that the header states.
  std::optional<double> Value(Role role);

  // As written, with no unit applied. Unset if the text is no number.
  std::optional<double> Number(Role role);

  // Two values and perhaps a third, from consecutive roles; or none.
  Coordinates Vector(Role first);

  // A position in the table's frame, or nothing.
  Coordinates Position();

  // NaN counts as empty. Where that leaves a row with nothing, this tells it from an empty scan.
  void RefuseNan(Role first, Role last) const;

 private:
  std::optional<char>& MarkOf(Role role) { return marks_[static_cast<int>(role)]; }
  std::optional<char> FindDecimalMark(Role role);
  void SettleAngleUnit();
  Coordinates PositionInOneCell(Role role);
  Coordinates Box();

  Table& table_;
  std::array<double, kRoleCount> scales_;
  std::array<std::optional<char>, kRoleCount> marks_;  // Each column's decimal mark.
  bool angles_are_settled_ = false;
};

}  // namespace hindsight::formats

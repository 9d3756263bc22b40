// How the height of a box follows its row in the image, where objects stand on one ground plane.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "core/base/types.h"

namespace hindsight::internal {

struct Perspective {
  // Of a typical box whose centre is at `y`.
  double HeightAt(double y) const { return std::max(at_top + slope * y, least); }

  double at_top, slope;
  double least;  // For the rows above the horizon.
};

// Each box is its centre and size. Unset unless they get taller further down.
std::optional<Perspective> FitPerspective(std::span<const Point> boxes);

}  // namespace hindsight::internal

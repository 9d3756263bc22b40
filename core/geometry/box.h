// A horizontal rectangle, used for gating.
#pragma once

#include <algorithm>

#include "core/base/types.h"

namespace hindsight::internal {

struct Box {
  double min_x = kInfinity;
  double max_x = -kInfinity;
  double min_y = kInfinity;
  double max_y = -kInfinity;

  void Include(double x, double y, double reach_x, double reach_y) {
    min_x = std::min(min_x, x - reach_x);
    max_x = std::max(max_x, x + reach_x);
    min_y = std::min(min_y, y - reach_y);
    max_y = std::max(max_y, y + reach_y);
  }

  void Include(const Box& other) {
    *this = {std::min(min_x, other.min_x), std::max(max_x, other.max_x),
             std::min(min_y, other.min_y), std::max(max_y, other.max_y)};
  }

  bool empty() const { return min_x > max_x; }

  Box Scaled(double factor) const {
    Box scaled;
    scaled.Include((min_x + max_x) / 2, (min_y + max_y) / 2, (max_x - min_x) / 2 * factor,
                   (max_y - min_y) / 2 * factor);
    return scaled;
  }
};

}  // namespace hindsight::internal

#include "core/geometry/space.h"

#include <GeographicLib/Geocentric.hpp>
#include <algorithm>
#include <tuple>

namespace hindsight::internal {

Place PlaceOf(Frame frame, const Coordinates& position) {
  Place place = {position[0], position[1], 0};
  if (frame == Frame::kGeodetic) {
    GeographicLib::Geocentric::WGS84().Forward(position[0], position[1], 0, place[0], place[1],
                                               place[2]);
  } else if (frame == Frame::kImage && position.size() == 4) {
    place[0] += position[2] / 2;
    place[1] += position[3] / 2;
  }
  return place;
}

void Bounds::Include(const Place& place, double radius) {
  for (int axis = 0; axis < 3; ++axis) {
    low[axis] = std::min(low[axis], place[axis] - radius);
    high[axis] = std::max(high[axis], place[axis] + radius);
  }
}

// Sweeps along the first axis, keeping each side's extents that are still open.
void ForEachMeeting(const std::vector<Bounds>& first, const std::vector<Bounds>& second,
                    const std::function<void(int, int)>& visit) {
  const std::array sides = {&first, &second};
  std::vector<std::tuple<double, int, int>> openings;
  for (int side = 0; side < 2; ++side) {
    for (int i = 0; i < std::ssize(*sides[side]); ++i) {
      openings.emplace_back((*sides[side])[i].low[0], side, i);
    }
  }
  std::sort(openings.begin(), openings.end());

  std::array<std::vector<int>, 2> open;
  for (const auto& [start, side, i] : openings) {
    const Bounds& extent = (*sides[side])[i];
    const std::vector<Bounds>& others = *sides[1 - side];
    std::erase_if(open[1 - side], [&](int j) { return others[j].high[0] < extent.low[0]; });
    for (const int j : open[1 - side]) {
      const auto meets = [&](int axis) {
        return others[j].low[axis] <= extent.high[axis] && extent.low[axis] <= others[j].high[axis];
      };
      if (meets(1) && meets(2)) side == 0 ? visit(i, j) : visit(j, i);
    }
    open[side].push_back(i);
  }
}

}  // namespace hindsight::internal

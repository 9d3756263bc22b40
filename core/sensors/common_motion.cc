#include "core/sensors/common_motion.h"

#include "core/sensors/bumps.h"
#include "core/sensors/pan.h"

namespace hindsight::internal {
namespace {

// A vehicle turns about its sensor, which is usually the origin. Any other pivot does as well but
// for shifts, and those are least if it is among the detections.
std::array<double, 2> ChoosePivot(const Observations& observations) {
  std::array<double, 2> pivot{};
  for (int axis = 0; axis < 2; ++axis) {
    const auto [least, most] = std::ranges::minmax(observations.position, {},
                                                   [&](const Point& place) { return place[axis]; });
    pivot[axis] = std::clamp(0.0, least[axis], most[axis]);
  }
  return pivot;
}

// Keeps what the scan's detections are in the window's frame.
void TurnBack(double angle, const std::array<double, 2>& pivot, ScanInfo& scan,
              std::vector<Point>& positions) {
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  const auto turn_back = [&](Point& place) {
    const double x = place[0] - pivot[0];
    const double y = place[1] - pivot[1];
    place[0] = pivot[0] + cosine * x + sine * y;
    place[1] = pivot[1] + cosine * y - sine * x;
  };
  turn_back(scan.origin);
  for (Index d = scan.begin; d < scan.end; ++d) turn_back(positions[d]);
  const std::array<double, 2> before = scan.Turned(pivot[0], pivot[1]);
  scan.heading = scan.Turned(cosine, sine);
  const std::array<double, 2> after = scan.Turned(pivot[0], pivot[1]);
  for (int axis = 0; axis < 2; ++axis) scan.shift[axis] += before[axis] - after[axis];
}

}  // namespace

ScanShifts JoinAxes(const std::array<CommonSeries, 2>& by_axis) {
  const auto& [x, y] = by_axis;
  ScanShifts shifts{.price = x.price + y.price};
  shifts.by_scan.reserve(x.by_scan.size());
  for (std::size_t scan = 0; scan < x.by_scan.size(); ++scan)
    shifts.by_scan.push_back({x.by_scan[scan], y.by_scan[scan]});
  return shifts;
}

double RemoveTurns(const Paths& paths, Observations& observations, RunControl* run) {
  constexpr int kMostRounds = 3;
  const std::array<double, 2> pivot = ChoosePivot(observations);
  double price = 0;
  for (int round = 0; round < kMostRounds; ++round) {
    const CommonSeries turns = FindTurns(observations, paths, run);
    if (turns.price == 0) break;
    price = std::max(price, turns.price);
    for (int scan = 0; scan < observations.scan_count(); ++scan)
      TurnBack(turns.by_scan[scan], pivot, observations.scans[scan], observations.position);
  }
  return price;
}

double RemoveShifts(const Paths& paths, Observations& observations, RunControl* run) {
  double price = 0;
  // Bumps go first, since the smoother would spread them over the scans around.
  for (const auto find : {FindBumps, FindPan}) {
    const ScanShifts shifts = find(observations, paths, run);
    price += shifts.price;
    for (int number = 0; number < observations.scan_count(); ++number) {
      ScanInfo& scan = observations.scans[number];
      const std::array<double, 2>& shift = shifts.by_scan[number];
      for (int axis = 0; axis < 2; ++axis) {
        scan.shift[axis] += scan.Turned(shift[0], shift[1])[axis];
        scan.origin[axis] -= shift[axis];
        for (Index d = scan.begin; d < scan.end; ++d) observations.position[d][axis] -= shift[axis];
      }
    }
  }
  return price;
}

}  // namespace hindsight::internal

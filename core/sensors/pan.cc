#include "core/sensors/pan.h"

namespace hindsight::internal {
namespace {

// Replaces the first axis of one scan's swerves by their angles about the tracks' centroid.
void ToAngles(const Observations& observations, std::span<Swerve> swerves) {
  // Near the centroid a turn moves nothing, and the centroid's own error is all that shows.
  constexpr double kLeastShareOfSpread = 0.1;
  const auto count = static_cast<double>(swerves.size());
  std::array<double, 2> centroid{};
  std::array<double, 2> shared{};
  for (const Swerve& swerve : swerves) {
    for (int axis = 0; axis < 2; ++axis) {
      centroid[axis] += observations.position[swerve.middle][axis] / count;
      shared[axis] += swerve.along[axis] / count;
    }
  }
  const auto arm_of = [&](const Swerve& swerve) {
    const Point& place = observations.position[swerve.middle];
    return std::array{place[0] - centroid[0], place[1] - centroid[1]};
  };
  double spread = 1e-100;
  for (const Swerve& swerve : swerves)
    spread += (Square(arm_of(swerve)[0]) + Square(arm_of(swerve)[1])) / count;
  for (Swerve& swerve : swerves) {
    const auto [x, y] = arm_of(swerve);
    const double squared = std::max(x * x + y * y, kLeastShareOfSpread * spread);
    swerve.along = {(x * (swerve.along[1] - shared[1]) - y * (swerve.along[0] - shared[0])) /
                    squared};
    swerve.scale /= std::sqrt(squared);
  }
}

}  // namespace

ScanShifts FindPan(const Observations& observations, const Paths& paths) {
  const SwervesByLag swerves = ListSwerves(observations, paths);
  ScanShifts pan{.by_scan = std::vector<std::array<double, 2>>(observations.scan_count())};
  for (int axis = 0; axis < 2; ++axis) {
    const CommonSeries shifts = FitCommonPart(observations, swerves, axis);
    for (int scan = 0; scan < observations.scan_count(); ++scan)
      pan.by_scan[scan][axis] = shifts.by_scan[scan];
    pan.price += shifts.price;
  }
  return pan;
}

CommonSeries FindTurns(const Observations& observations, const Paths& paths) {
  SwervesByLag swerves = ListSwerves(observations, paths);
  for (Swerves& own : swerves) {
    for (int scan = 0; scan < observations.scan_count(); ++scan)
      ToAngles(observations, std::span(own.all).subspan(own.begin[scan], own.At(scan).size()));
  }
  return FitCommonPart(observations, swerves, 0);
}

}  // namespace hindsight::internal

#include "core/sensors/pan.h"

#include "core/base/statistics.h"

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

// No steady spin shows in the swerves, so the vehicle is taken to go straight for most of the time.
void RemoveUsualRate(const Observations& observations, std::vector<double>& angles) {
  const std::vector<ScanInfo>& scans = observations.scans;
  std::vector<double> rates;
  for (std::size_t scan = 1; scan < scans.size(); ++scan) {
    const double elapsed = scans[scan].time - scans[scan - 1].time;
    if (elapsed > 0) rates.push_back((angles[scan] - angles[scan - 1]) / elapsed);
  }
  if (rates.empty()) return;
  const double usual = Median(rates);
  for (double& rate : rates) rate = std::abs(rate - usual);
  if (std::abs(usual) < 2 * Median(rates)) return;  // No one rate stands out.
  for (std::size_t scan = 1; scan < scans.size(); ++scan)
    angles[scan] -= usual * (scans[scan].time - scans[0].time);
}

}  // namespace

ScanShifts FindPan(const Observations& observations, const Paths& paths) {
  const SwervesByLag swerves = ListSwerves(observations, paths);
  ScanShifts pan{.by_scan = std::vector<std::array<double, 2>>(observations.scan_count())};
  for (int axis = 0; axis < 2; ++axis) {
    // A jerk is left to the search for bumps.
    const CommonSeries shifts = FitCommonPart(observations, swerves, axis, /*may_jerk=*/false);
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
  CommonSeries turns = FitCommonPart(observations, swerves, 0, /*may_jerk=*/true);
  if (turns.price > 0) RemoveUsualRate(observations, turns.by_scan);
  return turns;
}

}  // namespace hindsight::internal

#include "core/sensors/pan.h"

#include "core/base/run_control.h"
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

ScanShifts FindPan(const Observations& observations, const Paths& paths, RunControl* run) {
  const SwervesByLag swerves = ListSwerves(observations, paths, run);
  std::array<CommonSeries, 2> by_axis;
  ForEachPart(run, 2, observations.size(), [&](int axis, int) {
    // A jerk is left to the search for bumps.
    by_axis[axis] = FitCommonPart(observations, swerves, axis, /*may_jerk=*/false, run);
  });
  return JoinAxes(by_axis);
}

CommonSeries FindTurns(const Observations& observations, const Paths& paths, RunControl* run) {
  SwervesByLag swerves = ListSwerves(observations, paths, run);
  ForEachPart(run, kLags.size(), observations.size(), [&](int k, int) {
    Swerves& own = swerves[k];
    for (int scan = 0; scan < observations.scan_count(); ++scan)
      ToAngles(observations, std::span(own.all).subspan(own.begin[scan], own.At(scan).size()));
  });
  CommonSeries turns = FitCommonPart(observations, swerves, 0, /*may_jerk=*/true, run);
  if (turns.price > 0) RemoveUsualRate(observations, turns.by_scan);
  return turns;
}

}  // namespace hindsight::internal

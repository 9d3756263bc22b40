// Where each sensor can see. It takes another sensor that sees further to show that.
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"
#include "core/estimation/detection_chances.h"

namespace hindsight::internal {
namespace {

// One scan's chance to see one object.
struct Chance {
  std::array<double, 2> place;  // Range and azimuth from the sensor, or a Region's two values.
  bool seen;
};

bool SeesFromAPoint(const SensorInfo& sensor) {
  return sensor.measurement != Measurement::kPosition || sensor.has_position;
}

Chance ChanceAt(const Observations& observations, const ScanInfo& scan, const Point& position,
                bool seen) {
  if (SeesFromAPoint(observations.sensors[scan.sensor])) {
    const double east = position[0] - scan.origin[0];
    const double north = position[1] - scan.origin[1];
    return {{std::hypot(east, north), std::atan2(east, north) / kRadiansPerDegree}, seen};
  }
  const Point place = observations.frame == Frame::kGeodetic
                          ? observations.projection.ToGeodetic(position)
                          : position;
  return {{place[0], place[1]}, seen};
}

// One of four limits, which may lie between any two chances.
double PriceOfLimit(double chances) { return std::log(4 * (chances + 1)); }

double BernoulliLikelihood(double seen, double count) {
  const auto part = [&](double some) { return some > 0 ? some * std::log(some / count) : 0; };
  return part(seen) + part(count - seen);
}

// Looks for a limit on `sign` × one value, beyond which the sensor mostly fails. Drops the
// chances beyond it.
std::optional<double> FindLimit(std::vector<Chance>& chances, int axis, double sign) {
  constexpr double kMostRateBeyond = 0.5;  // Of the rate within.
  // Where a sensor's detections have tracks of their own, it seems to miss all the others.
  constexpr double kMostSeenBeyond = 0.2;
  std::ranges::sort(chances, {}, [&](const Chance& each) {
    return std::pair(sign * each.place[axis], each.seen);
  });
  const double count = chances.size();
  const double seen = std::ranges::count_if(chances, &Chance::seen);
  double best = BernoulliLikelihood(seen, count) + PriceOfLimit(count);
  std::size_t kept = 0;
  double seen_within = 0;
  for (std::size_t within = 1; within < chances.size(); ++within) {
    seen_within += chances[within - 1].seen ? 1 : 0;
    // The best limit lies just beyond a detection.
    if (!chances[within - 1].seen || chances[within].seen) continue;
    if ((seen - seen_within) / (count - within) > kMostRateBeyond * seen_within / within) continue;
    if (seen - seen_within > kMostSeenBeyond * seen) continue;
    const double likelihood = BernoulliLikelihood(seen_within, within) +
                              BernoulliLikelihood(seen - seen_within, count - within);
    if (likelihood > best) std::tie(best, kept) = std::pair(likelihood, within);
  }
  if (kept == 0) return std::nullopt;
  const double limit = (chances[kept - 1].place[axis] + chances[kept].place[axis]) / 2;
  chances.resize(kept);
  return limit;
}

Coverage FindRangeAndSector(std::vector<Chance>& chances) {
  Coverage coverage;
  coverage.max_range = FindLimit(chances, 0, 1);
  coverage.min_range = FindLimit(chances, 0, -1);
  // Azimuths are measured from the mean direction of what was seen, so that none wraps there.
  double east = 0;
  double north = 0;
  for (const Chance& chance : chances) {
    if (!chance.seen) continue;
    east += std::sin(chance.place[1] * kRadiansPerDegree);
    north += std::cos(chance.place[1] * kRadiansPerDegree);
  }
  const double middle = std::atan2(east, north) / kRadiansPerDegree;
  for (Chance& chance : chances) chance.place[1] = std::remainder(chance.place[1] - middle, 360);
  const std::optional<double> to = FindLimit(chances, 1, 1);
  const std::optional<double> from = FindLimit(chances, 1, -1);
  if (from || to) {
    coverage.from_azimuth_deg = middle + from.value_or(-180);
    coverage.to_azimuth_deg = middle + to.value_or(180);
  }
  return coverage;
}

Coverage FindRegion(Frame frame, std::vector<Chance>& chances) {
  const double first = frame == Frame::kGeodetic ? 90 : 1e15;
  const double second = frame == Frame::kGeodetic ? 180 : 1e15;
  const Region region = {
      FindLimit(chances, 0, -1).value_or(-first), FindLimit(chances, 0, 1).value_or(first),
      FindLimit(chances, 1, -1).value_or(-second), FindLimit(chances, 1, 1).value_or(second)};
  if (region == Region{-first, first, -second, second}) return {};
  return {.region = region};
}

// No track lasts where a sensor is wrongly expected to see it, so tracks may never show a limit.
// But a sensor that reports nothing where the others report much does not see there.
void LimitToOwnDetections(const Observations& observations, int sensor, Coverage& coverage) {
  constexpr double kMuch = 0.35;
  const SensorInfo& info = observations.sensors[sensor];
  if (info.bearing() || !info.has_detections) return;
  // Of its detections. A sensor fades before its limit, and the fit moves that back out if it can.
  constexpr double kStrays = 0.15;
  std::array<std::vector<double>, 2> own;
  std::vector<MapPoint> others;
  const ScanInfo* latest = &*std::ranges::find(observations.scans, sensor, &ScanInfo::sensor);
  for (const ScanInfo& scan : observations.scans) {
    if (scan.sensor == sensor) latest = &scan;
    for (Index d = scan.begin; d < scan.end && !observations.IsBearing(d); ++d) {
      MapPoint place = ChanceAt(observations, *latest, observations.position[d], true).place;
      if (SeesFromAPoint(info)) place[1] = 0;
      for (int axis = 0; axis < 2 && scan.sensor == sensor; ++axis)
        own[axis].push_back(place[axis]);
      if (scan.sensor != sensor) others.push_back(place);
    }
  }
  if (own[0].empty()) return;
  const Region region = {SeesFromAPoint(info) ? 0 : Quantile(own[0], kStrays / 4),
                         Quantile(own[0], 1 - (SeesFromAPoint(info) ? kStrays : kStrays / 4)),
                         Quantile(own[1], kStrays / 4), Quantile(own[1], 1 - kStrays / 4)};
  const auto beyond =
      std::ranges::count_if(others, [&](const MapPoint& place) { return !Holds(region, place); });
  if (beyond <= kMuch * others.size()) return;
  if (!SeesFromAPoint(info)) coverage.region = region;
  if (SeesFromAPoint(info) && region.max_first > coverage.min_range.value_or(0))
    coverage.max_range = region.max_first;
}

bool CoverageIsFree(const SensorModel& given) { return !given.coverage && !given.miss_credibility; }

// The limits that the tracks show, by sensor.
std::vector<Coverage> FindLimits(const Estimate& estimate) {
  constexpr std::size_t kEnough = 5000;
  const Observations& observations = estimate.observations();
  std::vector<std::vector<Chance>> by_sensor(observations.sensors.size());
  ForEachChance(*estimate.problem, estimate.paths, [&](int scan, const Point& place, bool seen) {
    const ScanInfo& info = observations.scans[scan];
    if (by_sensor[info.sensor].size() < kEnough)
      by_sensor[info.sensor].push_back(ChanceAt(observations, info, place, seen));
  });
  std::vector<Coverage> limits;
  for (std::size_t i = 0; i < by_sensor.size(); ++i) {
    limits.push_back(SeesFromAPoint(observations.sensors[i])
                         ? FindRangeAndSector(by_sensor[i])
                         : FindRegion(observations.frame, by_sensor[i]));
  }
  return limits;
}

class CoverageFit : public Component {
 public:
  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    const std::vector<SensorInfo>& sensors = estimate.observations().sensors;
    const auto is_estimated = [&](const SensorInfo& info) {
      return model.sensors.at(info.name).coverage &&
             CoverageIsFree(setting.given.sensors.at(info.name));
    };
    if (estimate.paths.empty() || std::ranges::none_of(sensors, is_estimated)) return 0;
    const std::vector<Coverage> limits = FindLimits(estimate);
    double price = 0;
    for (std::size_t i = 0; i < sensors.size(); ++i) {
      if (!is_estimated(sensors[i])) continue;
      model.sensors.at(sensors[i].name).coverage =
          limits[i] == Coverage{} ? std::nullopt : std::optional(limits[i]);
      price += limits[i] == Coverage{} ? 0 : PriceOfLimit(estimate.observations().size());
    }
    return -price;
  }

  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    const Observations& observations = estimate.observations();
    if (observations.sensors.size() < 2 || estimate.problem->detection.asynchronous() ||
        std::ranges::all_of(observations.sensors, &SensorInfo::bearing)) {
      return {};
    }
    std::vector<Coverage> limits = FindLimits(estimate);
    Model other = estimate.model;
    for (int i = 0; i < std::ssize(limits); ++i) {
      const std::string& name = observations.sensors[i].name;
      if (!CoverageIsFree(setting.given.sensors.at(name)) || other.sensors.at(name).coverage)
        continue;
      if (!limits[i].max_range && !limits[i].region)
        LimitToOwnDetections(observations, i, limits[i]);
      if (limits[i] != Coverage{}) other.sensors.at(name).coverage = limits[i];
    }
    if (other == estimate.model) return {};
    return {{other, Alternative::Tracks::kSearched}};
  }
};

}  // namespace

const Component& CoverageComponent() {
  static const CoverageFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

#include "core/estimation/coverage_fit.h"

#include "core/estimation/scales.h"

namespace hindsight::internal {
namespace {

// One scan's chance to see one object.
struct Sighting {
  std::array<double, 2> place;  // Range and azimuth from the sensor, or a Region's two values.
  bool seen;
};

bool SeesFromAPoint(const SensorInfo& sensor) { return sensor.polar || sensor.has_position; }

Sighting Sight(const Observations& observations, const ScanInfo& scan, const Point& position,
               bool seen) {
  if (observations.sensors.size() == 1) return {{}, seen};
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

// A short gap is counted as misses, or one sensor's blindness would pass for occlusion.
bool WasOccluded(const Problem& problem, Index before, Index after, double slowest_interval) {
  if (problem.observations.TimeOf(after) - problem.observations.TimeOf(before) <
      3.5 * slowest_interval)
    return false;
  const int from = problem.observations.scan_of[before];
  const int to = problem.observations.scan_of[after];
  const Point& place = problem.observations.position[before];
  return problem.detection.Occlusion(from, to) >
         problem.detection.MissesBetween({place[0], place[1], 0, 0}, from, to);
}

// A path's ends are detections by definition, so they do not count.
std::vector<std::vector<Sighting>> ListSightings(const Problem& problem, const Paths& paths,
                                                 const Model& given) {
  constexpr std::size_t kEnough = 200'000;
  const Observations& observations = problem.observations;
  std::vector<std::vector<Sighting>> by_sensor(observations.sensors.size());
  const double interval = SlowestInterval(observations);
  std::size_t count = 0;
  for (const Path& path : paths) {
    for (std::size_t i = 1; i < path.size() && count < kEnough; ++i) {
      if (WasOccluded(problem, path[i - 1], path[i], interval)) continue;
      const Point& from = observations.position[path[i - 1]];
      const Point& to = observations.position[path[i]];
      const double start = observations.TimeOf(path[i - 1]);
      const double span = observations.TimeOf(path[i]) - start;
      const int last = observations.scan_of[path[i]];
      for (int scan = observations.scan_of[path[i - 1]] + 1;
           scan < last + (i + 1 < path.size() ? 1 : 0); ++scan) {
        const ScanInfo& info = observations.scans[scan];
        const double along = span > 0 ? (info.time - start) / span : 0;
        const Point position = {std::lerp(from[0], to[0], along), std::lerp(from[1], to[1], along)};
        if (given.sensors.at(observations.sensors[info.sensor].name).coverage &&
            !problem.detection.Covers({position[0], position[1], 0, 0}, scan, scan)) {
          continue;
        }
        by_sensor[info.sensor].push_back(Sight(observations, info, position, scan == last));
        ++count;
      }
    }
  }
  return by_sensor;
}

double BernoulliLikelihood(double seen, double count) {
  const auto part = [&](double some) { return some > 0 ? some * std::log(some / count) : 0; };
  return part(seen) + part(count - seen);
}

// Looks for a limit on `sign` × one value, beyond which the sensor all but never sees. Drops the
// sightings beyond it.
std::optional<double> FindLimit(std::vector<Sighting>& sightings, int axis, double sign) {
  constexpr double kLeastGain = 12;
  constexpr double kMostRateBeyond = 0.15;  // Of the rate within.
  std::ranges::sort(sightings, {}, [&](const Sighting& each) {
    return std::pair(sign * each.place[axis], each.seen);
  });
  const double count = sightings.size();
  const double seen = std::ranges::count_if(sightings, &Sighting::seen);
  double best = BernoulliLikelihood(seen, count) + kLeastGain;
  std::size_t kept = 0;
  double seen_within = 0;
  for (std::size_t within = 1; within < sightings.size(); ++within) {
    seen_within += sightings[within - 1].seen ? 1 : 0;
    if ((seen - seen_within) / (count - within) > kMostRateBeyond * seen_within / within) continue;
    const double likelihood = BernoulliLikelihood(seen_within, within) +
                              BernoulliLikelihood(seen - seen_within, count - within);
    if (likelihood > best) std::tie(best, kept) = std::pair(likelihood, within);
  }
  if (kept == 0) return std::nullopt;
  const double limit = (sightings[kept - 1].place[axis] + sightings[kept].place[axis]) / 2;
  sightings.resize(kept);
  return limit;
}

Coverage FindRangeAndSector(std::vector<Sighting>& sightings) {
  Coverage coverage;
  coverage.max_range = FindLimit(sightings, 0, 1);
  coverage.min_range = FindLimit(sightings, 0, -1);
  // Azimuths are measured from the mean direction of what was seen, so that none wraps there.
  double east = 0;
  double north = 0;
  for (const Sighting& sighting : sightings) {
    if (!sighting.seen) continue;
    east += std::sin(sighting.place[1] * kRadiansPerDegree);
    north += std::cos(sighting.place[1] * kRadiansPerDegree);
  }
  const double middle = std::atan2(east, north) / kRadiansPerDegree;
  for (Sighting& sighting : sightings)
    sighting.place[1] = std::remainder(sighting.place[1] - middle, 360);
  const std::optional<double> to = FindLimit(sightings, 1, 1);
  const std::optional<double> from = FindLimit(sightings, 1, -1);
  if (from || to) {
    coverage.from_azimuth_deg = middle + from.value_or(-180);
    coverage.to_azimuth_deg = middle + to.value_or(180);
  }
  return coverage;
}

Coverage FindRegion(Frame frame, std::vector<Sighting>& sightings) {
  const double first = frame == Frame::kGeodetic ? 90 : 1e15;
  const double second = frame == Frame::kGeodetic ? 180 : 1e15;
  const Region region = {
      FindLimit(sightings, 0, -1).value_or(-first), FindLimit(sightings, 0, 1).value_or(first),
      FindLimit(sightings, 1, -1).value_or(-second), FindLimit(sightings, 1, 1).value_or(second)};
  if (region == Region{-first, first, -second, second}) return {};
  return {.region = region};
}

}  // namespace

void CountMisses(const Problem& problem, const Paths& paths, const Model& given, Model& model) {
  const Observations& observations = problem.observations;
  std::vector<std::vector<Sighting>> by_sensor = ListSightings(problem, paths, given);
  for (std::size_t i = 0; i < by_sensor.size(); ++i) {
    const SensorInfo& info = observations.sensors[i];
    if (given.sensors.at(info.name).miss_credibility) continue;
    std::vector<Sighting>& sightings = by_sensor[i];
    SensorModel& sensor = model.sensors.at(info.name);
    if (by_sensor.size() > 1 && !given.sensors.at(info.name).coverage) {
      const Coverage coverage = SeesFromAPoint(info) ? FindRangeAndSector(sightings)
                                                     : FindRegion(observations.frame, sightings);
      sensor.coverage = coverage == Coverage{} ? std::nullopt : std::optional(coverage);
    }
    const double missed = sightings.size() - std::ranges::count_if(sightings, &Sighting::seen);
    sensor.miss_credibility = (missed + 1) / (sightings.size() + 4);
  }
}

void CountOcclusions(const Problem& problem, const Paths& paths, const Model& given, Model& model) {
  if (given.occlusion_time || !model.occlusion_time) return;
  const double interval = SlowestInterval(problem.observations);
  // A gap between two wisps of clutter is no occlusion, so this many must lie on either side.
  constexpr std::size_t kWellSeen = 6;
  // Before any is seen, they are taken to be rare and to last ten intervals.
  double count = 0.3;
  double time = count * 10 * interval;
  double links = 30;
  for (const Path& path : paths) {
    for (std::size_t i = 1; i < path.size(); ++i, ++links) {
      const bool well_seen = i >= kWellSeen && i + kWellSeen <= path.size();
      if (!well_seen || !WasOccluded(problem, path[i - 1], path[i], interval)) continue;
      ++count;
      time += problem.observations.TimeOf(path[i]) - problem.observations.TimeOf(path[i - 1]);
    }
  }
  model.occlusion_time = std::max(time / count, 5 * interval);
  model.occlusion_credibility = count / links * interval / *model.occlusion_time;
}

}  // namespace hindsight::internal

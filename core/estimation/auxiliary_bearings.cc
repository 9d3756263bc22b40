#include "core/estimation/auxiliary_bearings.h"

#include "absl/container/flat_hash_map.h"
#include "core/base/matching.h"
#include "core/base/statistics.h"
#include "core/filter/smoother.h"
#include "core/sensors/bearing.h"
#include "core/sensors/implied_values.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// No sensor is taken to be turned by more than this, in radians.
constexpr double kWidestOffset = 0.2;

// A bearing, and a track that lies near it at that time.
struct BearingPair {
  Index bearing;
  int track;
  double azimuth, elevation;  // What the bearing says less what the track does, in radians.
  double variance;            // Of the track's own azimuth.
};

// What bearing sensors held while one track was there to see.
struct TrackBearings {
  std::vector<int> scans;
  std::vector<BearingPair> pairs;
};

struct SensorBearings {
  std::vector<BearingPair> pairs;         // By track.
  std::vector<std::size_t> starts = {0};  // Of each track's pairs in each scan, and their end.
  double chances = 0;                     // Scans, times the tracks that were there to see.
  double scans = 0;
  double count = 0;
  std::array<bool, 72> sectors{};  // Those that hold any bearing.
};

// The residuals are a peak on a background. Angles are in radians.
struct BearingLaw {
  double offset, noise, seen, clutter;

  // Of the pair being of one object, against a miss and a false alarm.
  double Odds(const BearingPair& pair) const {
    constexpr double kLongestOdds = 1e40;
    const double variance = Square(noise) + pair.variance;
    const double density =
        std::exp(-Square(pair.azimuth - offset) / variance / 2) / std::sqrt(kTwoPi * variance);
    return std::min(seen / (1 - seen) * density / clutter, kLongestOdds);
  }
};

TrackBearings PairWithTrack(const Observations& all, const Problem& problem, const Path& path,
                            int track) {
  TrackBearings near;
  std::vector<SmoothedPoint> points;
  SmoothPath(problem, path, points, false);
  const auto time_of = [&](const SmoothedPoint& point) {
    return problem.observations.scans[point.scan].time;
  };
  auto scan = std::ranges::upper_bound(all.scans, time_of(points.front()), {}, &ScanInfo::time);
  for (std::size_t i = 1; i < points.size(); ++i) {
    for (; scan != all.scans.end() && scan->time < time_of(points[i]); ++scan) {
      if (!all.sensors[scan->sensor].bearing()) continue;
      const SmoothedPoint& early = points[i - 1];
      const double along = (scan->time - time_of(early)) / (time_of(points[i]) - time_of(early));
      Vector3 sight;
      for (int axis = 0; axis < 3; ++axis)
        sight[axis] = std::lerp(early.mean[axis], points[i].mean[axis], along) - scan->origin[axis];
      const auto [x, y, z] = sight;
      const auto& p = early.covariance;
      const double variance =
          (y * y * p[0][0] - 2 * x * y * p[0][1] + x * x * p[1][1]) / Square(x * x + y * y);
      if (!(variance < Square(kWidestOffset))) continue;
      near.scans.push_back(static_cast<int>(scan - all.scans.begin()));
      for (Index d = scan->begin; d < scan->end; ++d) {
        const auto [east, north, up] = all.LineOfSight(d);
        const double azimuth = std::atan2(east * y - north * x, east * x + north * y);
        if (std::abs(azimuth) > 2 * kWidestOffset) continue;
        const double elevation =
            all.DimensionsOf(d) < 3 || problem.dynamics.dimensions < 3
                ? 0
                : std::atan2(up, std::hypot(east, north)) - std::atan2(z, std::hypot(x, y));
        near.pairs.push_back({d, track, azimuth, elevation, variance});
      }
    }
  }
  return near;
}

std::vector<SensorBearings> CountBearings(const Observations& all) {
  std::vector<SensorBearings> by_sensor(all.sensors.size());
  for (const ScanInfo& scan : all.scans) {
    SensorBearings& own = by_sensor[scan.sensor];
    ++own.scans;
    own.count += scan.end - scan.begin;
    for (Index d = scan.begin; d < scan.end && all.IsBearing(d); ++d)
      own.sectors[std::min<std::size_t>(all.SensorValues(d)[1] / 360 * own.sectors.size(),
                                        own.sectors.size() - 1)] = true;
  }
  return by_sensor;
}

std::vector<SensorBearings> PairWithTracks(const Observations& all, const Problem& problem,
                                           const Paths& tracks, RunControl& run) {
  std::vector<SensorBearings> by_sensor;
  std::vector<TrackBearings> by_track(tracks.size());
  BothParts(
      &run, all.size(), [&] { by_sensor = CountBearings(all); },
      [&] {
        ForEachPart(&run, static_cast<int>(tracks.size()), all.size(), [&](int track, int) {
          if (!run.IsOver()) by_track[track] = PairWithTrack(all, problem, tracks[track], track);
        });
      });
  for (TrackBearings& near : by_track) {
    auto pair = near.pairs.begin();
    for (const int number : near.scans) {
      const ScanInfo& scan = all.scans[number];
      SensorBearings& own = by_sensor[scan.sensor];
      ++own.chances;
      for (; pair != near.pairs.end() && pair->bearing < scan.end; ++pair)
        own.pairs.push_back(*pair);
      if (own.pairs.size() > own.starts.back()) own.starts.push_back(own.pairs.size());
    }
    near = {};
  }
  return by_sensor;
}

// Each pair's chance, given that a track has at most one bearing in a scan.
std::vector<double> ListChances(const SensorBearings& bearings, const BearingLaw& law,
                                RunControl& run) {
  const std::vector<std::size_t>& starts = bearings.starts;
  std::vector<double> chances(bearings.pairs.size());
  const auto count = static_cast<int>(starts.size()) - 1;
  ForEachPart(&run, count, count, [&](int node, int) {
    double total = 1;
    for (std::size_t i = starts[node]; i < starts[node + 1]; ++i)
      total += chances[i] = law.Odds(bearings.pairs[i]);
    for (std::size_t i = starts[node]; i < starts[node + 1]; ++i) chances[i] /= total;
  });
  return chances;
}

BearingLaw LawOf(const SensorModel& sensor) {
  return {sensor.offset.value_or(SensorOffset()).azimuth_deg * kRadiansPerDegree,
          *sensor.azimuth_noise_deg * kRadiansPerDegree,
          1 - std::clamp(*sensor.miss_credibility, 1e-6, 1 - 1e-6),
          *sensor.false_alarm_density / kRadiansPerDegree};
}

// Expectation-maximisation, from a peak wide enough to find any offset.
void FitSensor(const Observations& all, const SensorBearings& bearings, bool may_turn,
               RunControl& run, SensorModel& sensor) {
  constexpr int kRounds = 20;
  constexpr double kLeastNoiseDeg = 1e-3;
  const SensorModel given = sensor;
  const bool turns =
      may_turn && !given.offset &&
      !(given.azimuth_noise_deg && given.miss_credibility && given.false_alarm_density);
  const double field_deg = 360.0 * std::max<int>(std::ranges::count(bearings.sectors, true), 1) /
                           bearings.sectors.size();
  double matched = bearings.chances / 2;
  double sum = 0;
  double spread = kWidestOffset / 4;
  for (int round = 0; round <= kRounds; ++round) {
    sensor.azimuth_noise_deg =
        given.azimuth_noise_deg.value_or(std::max(spread / kRadiansPerDegree, kLeastNoiseDeg));
    sensor.miss_credibility =
        given.miss_credibility.value_or(1 - (matched + 0.5) / (bearings.chances + 1));
    sensor.false_alarm_density = given.false_alarm_density.value_or(
        std::max(bearings.count - matched, 1 + bearings.count / 20) /
        std::max(bearings.scans, 1.0) / field_deg);
    if (turns) sensor.offset = {.azimuth_deg = sum / (matched + 1e-9) / kRadiansPerDegree};
    if (round == kRounds) break;
    const BearingLaw law = LawOf(sensor);
    const std::vector<double> chances = ListChances(bearings, law, run);
    double squares = Square(law.noise);
    double of_elevation = Square(law.noise);
    matched = sum = 0;
    for (std::size_t i = 0; i < chances.size(); ++i) {
      const BearingPair& pair = bearings.pairs[i];
      const double share = Square(law.noise) / (Square(law.noise) + pair.variance);
      matched += chances[i];
      sum += chances[i] * pair.azimuth;
      squares += chances[i] * (Square(share * (pair.azimuth - law.offset)) + share * pair.variance);
      of_elevation += chances[i] * Square(pair.elevation);
    }
    spread = std::sqrt(squares / (matched + 1));
    if (all.dimensions > 2 && !given.elevation_noise_deg)
      sensor.elevation_noise_deg =
          std::max(std::sqrt(of_elevation / (matched + 1)) / kRadiansPerDegree, kLeastNoiseDeg);
  }
  if (!turns) return;
  // The tracks' own errors last for many bearings, so few of those count as independent.
  constexpr double kBearingsPerIndependent = 10;
  const double error = *sensor.azimuth_noise_deg / std::sqrt(1 + matched / kBearingsPerIndependent);
  sensor.offset_uncertainty = {.azimuth_deg = error};
  if (std::abs(sensor.offset->azimuth_deg) < 3 * error)
    sensor.offset = sensor.offset_uncertainty = std::nullopt;
}

struct BearingMatch {
  std::int64_t id;
  int track;
  double chance;
};

std::vector<BearingMatch> MatchBearings(const Observations& all, const SensorBearings& bearings,
                                        const BearingLaw& law, RunControl& run) {
  const std::vector<BearingPair>& pairs = bearings.pairs;
  const std::vector<std::size_t>& starts = bearings.starts;
  std::vector<WeightedPair> options;
  for (int node = 0; node + 1 < std::ssize(starts); ++node) {
    for (std::size_t k = starts[node]; k < starts[node + 1]; ++k) {
      const double odds = law.Odds(pairs[k]);
      if (odds > 1) options.push_back({node, pairs[k].bearing, std::log(odds)});
    }
  }
  const std::vector<double> chances = ListChances(bearings, law, run);
  std::vector<BearingMatch> matches;
  for (const WeightedPair& match : HeaviestMatching(std::move(options))) {
    std::size_t k = starts[match.left];
    while (pairs[k].bearing != match.right) ++k;
    matches.push_back({all.id[match.right], pairs[k].track, chances[k]});
  }
  return matches;
}

}  // namespace

bool HasAuxiliaryBearings(const Observations& observations) {
  return std::ranges::any_of(observations.sensors, &SensorInfo::bearing) &&
         !BearingsFixRange(observations);
}

Observations WithoutBearings(const Observations& observations) {
  Observations rest = SelectIf(observations, [&](Index d) { return !observations.IsBearing(d); });
  std::vector<int> number(rest.sensors.size());
  for (std::size_t i = 1; i < number.size(); ++i)
    number[i] = number[i - 1] + (rest.sensors[i - 1].bearing() ? 0 : 1);
  std::erase_if(rest.scans,
                [&](const ScanInfo& scan) { return rest.sensors[scan.sensor].bearing(); });
  std::erase_if(rest.sensors, [](const SensorInfo& sensor) { return sensor.bearing(); });
  std::vector<double> times;
  for (int i = 0; i < rest.scan_count(); ++i) {
    ScanInfo& scan = rest.scans[i];
    if (times.empty() || times.back() < scan.time) times.push_back(scan.time);
    scan.step = static_cast<int>(times.size()) - 1;
    scan.sensor = number[scan.sensor];
    std::fill(rest.scan_of.begin() + scan.begin, rest.scan_of.begin() + scan.end, i);
  }
  rest.timeline = Timeline(std::move(times));
  return rest;
}

RefinedTracks RefineWithBearings(const SharedObservations& all, const Problem& problem,
                                 const Paths& tracks, RunControl& run) {
  const std::vector<SensorBearings> by_sensor = PairWithTracks(*all, problem, tracks, run);
  RefinedTracks refined{problem.model};
  std::vector<SensorModel> sensors(by_sensor.size());
  std::vector<std::vector<BearingMatch>> matches_by_sensor(by_sensor.size());
  ForEachPart(&run, static_cast<int>(by_sensor.size()), all->size(), [&](int i, int) {
    const SensorInfo& info = all->sensors[i];
    if (!info.bearing()) return;
    sensors[i] = ModelOfSensor(problem.model, info.name);
    FitSensor(*all, by_sensor[i], problem.model.reference_sensor != info.name, run, sensors[i]);
    matches_by_sensor[i] = MatchBearings(*all, by_sensor[i], LawOf(sensors[i]), run);
  });
  std::vector<BearingMatch> matches;
  for (std::size_t i = 0; i < sensors.size(); ++i) {
    if (all->sensors[i].bearing()) refined.model.sensors[all->sensors[i].name] = sensors[i];
    matches.insert(matches.end(), matches_by_sensor[i].begin(), matches_by_sensor[i].end());
  }

  refined.view = ViewUnder(Grouped(all, refined.model, run), refined.model, run);
  absl::flat_hash_map<std::int64_t, Index> index_of;
  index_of.reserve(refined.view->size());
  for (Index d = 0; d < refined.view->size(); ++d) index_of[refined.view->id[d]] = d;
  refined.paths.resize(tracks.size());
  refined.chances.assign(refined.view->size(), 1);
  for (std::size_t track = 0; track < tracks.size(); ++track) {
    for (const Index d : tracks[track])
      matches.push_back({problem.observations.id[d], static_cast<int>(track), 1});
  }
  for (const BearingMatch& match : matches) {
    const auto found = index_of.find(match.id);
    if (found == index_of.end()) continue;
    refined.paths[match.track].push_back(found->second);
    refined.chances[found->second] = match.chance;
  }
  for (Path& path : refined.paths) std::sort(path.begin(), path.end());
  return refined;
}

}  // namespace hindsight::internal

#include "core/search/echoes.h"

#include <map>

#include "core/base/statistics.h"
#include "core/filter/path_gain.h"
#include "core/search/automatic/search.h"

namespace hindsight::internal {
namespace {

// The nearest detection in the same scan that is on a longer path. A scan is sorted by y.
Index NearestOnLongerPath(const Observations& observations, const Paths& paths,
                          const std::vector<int>& path_of, Index d) {
  constexpr int kMostLookedAt = 200;
  const ScanInfo& scan = observations.ScanOf(d);
  const auto rank = [&](Index each) {
    return std::pair(paths[path_of[each]].size(), path_of[each]);
  };
  Index nearest = kNone;
  double least = kInfinity;
  for (const int stride : {-1, 1}) {
    for (Index other = d + stride;
         other >= scan.begin && other < scan.end && std::abs(other - d) < kMostLookedAt;
         other += stride) {
      if (std::abs(observations.position[other][1] - observations.position[d][1]) > least) break;
      if (path_of[other] == kNone || observations.IsBearing(other) || rank(other) < rank(d) ||
          observations.HorizontalDistance(d, other) >= least)
        continue;
      nearest = other;
      least = observations.HorizontalDistance(d, other);
    }
  }
  return nearest;
}

// A sensor that reports one object at a time says nothing about the rest.
bool CanRefute(const Problem& problem, int sensor) {
  constexpr double kLeastChance = 0.25;
  return !problem.detection.asynchronous() && !problem.observations.sensors[sensor].bearing() &&
         ChanceOfDetection(problem.sensors[sensor]) > kLeastChance;
}

// Whether the scan seldom misses, and yet has nothing for a path that goes on through it.
bool PlainlyMisses(const Problem& problem, const ScanInfo& scan, const Path& path) {
  constexpr double kReliable = 0.75;
  const auto next = std::ranges::lower_bound(path, scan.begin);
  return next != path.begin() && next != path.end() && *next >= scan.end &&
         CanRefute(problem, scan.sensor) &&
         ChanceOfDetection(problem.sensors[scan.sensor]) > kReliable;
}

// Of the scans of other sensors that covered the path, how many more missed it than saw it. Their
// one detection of a large object may have gone to either path, so missing `longer` counts too.
int ExcessOfMisses(const Problem& problem, const Path& path, const Path& longer, int sensor) {
  const Observations& observations = problem.observations;
  int seen = 0;
  int missed = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    if (observations.IsBearing(path[i])) continue;
    const Point& place = observations.position[path[i]];
    if (const ScanInfo& own = observations.ScanOf(path[i]); own.sensor != sensor)
      ++(PlainlyMisses(problem, own, longer) ? missed : seen);
    for (int scan = observations.scan_of[path[i - 1]] + 1; scan < observations.scan_of[path[i]];
         ++scan) {
      const bool covered = problem.detection.Covers({place[0], place[1], 0, 0}, scan, scan);
      const int other = observations.scans[scan].sensor;
      missed += other != sensor && covered && CanRefute(problem, other) ? 1 : 0;
    }
  }
  return missed - seen;
}

std::optional<Companion> AsCompanion(const Problem& problem, const Paths& paths,
                                     const std::vector<int>& path_of, const Path& path) {
  constexpr std::size_t kLeastShared = 3;
  const Observations& observations = problem.observations;
  std::map<std::pair<int, int>, std::size_t> votes;  // By the longer path and the sensor.
  for (const Index d : path) {
    const Index nearest = NearestOnLongerPath(observations, paths, path_of, d);
    if (nearest != kNone) ++votes[{path_of[nearest], observations.SensorOf(d)}];
  }
  const auto most =
      std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
  if (votes.empty() || most->second < kLeastShared) return std::nullopt;
  const auto [longer, sensor] = most->first;
  const int excess = ExcessOfMisses(problem, path, paths[longer], sensor);
  if (excess < 0) return std::nullopt;

  Companion companion{.sensor = sensor, .refuted = excess > 3};
  std::vector<double> distances;
  std::vector<Index> besides;
  for (const Index d : path) {
    const ScanInfo& scan = observations.ScanOf(d);
    const auto beside = std::ranges::lower_bound(paths[longer], scan.begin);
    if (scan.sensor != sensor || beside == paths[longer].end() || *beside >= scan.end) continue;
    companion.detections.push_back(d);
    besides.push_back(*beside);
    distances.push_back(observations.HorizontalDistance(d, *beside));
  }
  companion.distance = Quantile(distances, 0.75);
  const auto moved = [&](const std::vector<Index>& along, int axis) {
    return observations.position[along.back()][axis] - observations.position[along.front()][axis];
  };
  const std::vector<Index>& own = companion.detections;
  companion.travelled =
      std::hypot(moved(own, 0), moved(own, 1)) -
      std::hypot(moved(own, 0) - moved(besides, 0), moved(own, 1) - moved(besides, 1));
  return companion;
}

}  // namespace

std::vector<Companion> ListCompanions(const Problem& problem, const Paths& paths, RunControl& run) {
  std::vector<int> path_of(problem.observations.size(), kNone);
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (const Index d : paths[p]) path_of[d] = p;
  }
  std::vector<std::optional<Companion>> by_path(paths.size());
  ForEachPart(&run, static_cast<int>(paths.size()), problem.observations.size(),
              [&](int p, int) { by_path[p] = AsCompanion(problem, paths, path_of, paths[p]); });
  std::vector<Companion> companions;
  for (std::optional<Companion>& companion : by_path) {
    if (companion) companions.push_back(*std::move(companion));
  }
  return companions;
}

std::vector<Index> FindEchoes(const Problem& problem, const Paths& paths, RunControl& run) {
  std::vector<Index> echoes;
  for (const Companion& companion : ListCompanions(problem, paths, run)) {
    if (companion.distance > problem.sensors[companion.sensor].object_extent.value_or(0)) continue;
    echoes.insert(echoes.end(), companion.detections.begin(), companion.detections.end());
  }
  return echoes;
}

Paths WithoutEchoes(const Problem& problem, Paths paths) {
  const auto barred = [&](Index d) {
    return problem.credibilities.later[d] == Credibilities::kProhibitive;
  };
  for (Path& path : paths) {
    const bool changed = std::erase_if(path, barred) > 0;
    if (changed && (path.size() < 2 || !(PathGain(problem, path) > 0))) path.clear();
  }
  std::erase(paths, Path());
  std::sort(paths.begin(), paths.end());
  return paths;
}

Paths BarEchoes(Problem& problem, const DetectionIndex& index, std::uint64_t seed,
                RunControl& run) {
  if (std::ranges::none_of(problem.sensors,
                           [](const SensorModel& each) { return each.object_extent > 0; }))
    return {};
  Paths paths;
  // Echoes may hide behind others, or escape one seed's moves.
  for (int round = 0; round < 3 && !run.Interrupted(); ++round) {
    paths =
        SearchAutomatically(problem, index, paths, seed + round, SearchPlan::Rough(), run).paths;
    const std::vector<Index> echoes = FindEchoes(problem, paths, run);
    if (echoes.empty()) break;
    problem.credibilities.Bar(echoes);
    paths = WithoutEchoes(problem, std::move(paths));
  }
  return paths;
}

}  // namespace hindsight::internal

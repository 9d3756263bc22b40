#include "core/search/echoes.h"

#include <map>

#include "core/base/statistics.h"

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
      if (path_of[other] == kNone || rank(other) < rank(d) ||
          observations.HorizontalDistance(d, other) >= least)
        continue;
      nearest = other;
      least = observations.HorizontalDistance(d, other);
    }
  }
  return nearest;
}

// Of the scans of other sensors that covered the path, how many more missed it than saw it.
int ExcessOfMisses(const Problem& problem, const Path& path, int sensor) {
  const Observations& observations = problem.observations;
  int seen = 0;
  int missed = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Point& place = observations.position[path[i]];
    seen += observations.SensorOf(path[i]) != sensor ? 1 : 0;
    for (int scan = observations.scan_of[path[i - 1]] + 1; scan < observations.scan_of[path[i]];
         ++scan) {
      const bool covered = problem.detection.Covers({place[0], place[1], 0, 0}, scan, scan);
      missed += observations.scans[scan].sensor != sensor && covered ? 1 : 0;
    }
  }
  return missed - seen;
}

}  // namespace

std::vector<Companion> ListCompanions(const Problem& problem, const Paths& paths) {
  constexpr std::size_t kLeastShared = 3;
  const Observations& observations = problem.observations;
  std::vector<int> path_of(observations.size(), kNone);
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (const Index d : paths[p]) path_of[d] = p;
  }
  std::vector<Companion> companions;
  for (const Path& path : paths) {
    std::map<std::pair<int, int>, std::size_t> votes;  // By the longer path and the sensor.
    for (const Index d : path) {
      const Index nearest = NearestOnLongerPath(observations, paths, path_of, d);
      if (nearest != kNone) ++votes[{path_of[nearest], observations.SensorOf(d)}];
    }
    const auto most =
        std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
    if (votes.empty() || most->second < kLeastShared) continue;
    const auto [longer, sensor] = most->first;
    const int excess = ExcessOfMisses(problem, path, sensor);
    if (excess < 0) continue;

    Companion companion{.sensor = sensor, .refuted = excess > 3};
    std::vector<double> distances;
    for (const Index d : path) {
      const ScanInfo& scan = observations.ScanOf(d);
      const auto beside = std::ranges::lower_bound(paths[longer], scan.begin);
      if (scan.sensor != sensor || beside == paths[longer].end() || *beside >= scan.end) continue;
      companion.detections.push_back(d);
      distances.push_back(observations.HorizontalDistance(d, *beside));
    }
    companion.distance = Quantile(distances, 0.75);
    companion.travelled =
        observations.HorizontalDistance(companion.detections.front(), companion.detections.back());
    companions.push_back(std::move(companion));
  }
  return companions;
}

std::vector<Index> FindEchoes(const Problem& problem, const Paths& paths) {
  std::vector<Index> echoes;
  for (const Companion& companion : ListCompanions(problem, paths)) {
    if (companion.distance > problem.sensors[companion.sensor].object_extent.value_or(0)) continue;
    echoes.insert(echoes.end(), companion.detections.begin(), companion.detections.end());
  }
  return echoes;
}

}  // namespace hindsight::internal

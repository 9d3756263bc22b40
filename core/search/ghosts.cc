#include "core/search/ghosts.h"

#include <map>

#include "core/filter/objective.h"

namespace hindsight::internal {
namespace {

// Two paths whose bearings in one scan could be each other's.
struct Crossing {
  int first, second, scan;
};

// At most a few for each time that two paths meet.
std::vector<Crossing> ListCrossings(const Problem& problem, const Paths& paths) {
  constexpr double kSigmas = 3;
  constexpr int kEvery = 3;
  const Observations& observations = problem.observations;
  std::vector<int> path_of(observations.size(), kNone);
  for (int p = 0; p < std::ssize(paths); ++p) {
    for (const Index d : paths[p]) path_of[d] = p;
  }
  std::map<std::array<int, 3>, int> times_met;
  std::vector<Crossing> crossings;
  for (Index a = 0; a < observations.size(); ++a) {
    if (path_of[a] == kNone || !observations.IsBearing(a)) continue;
    for (Index b = a + 1; b < observations.ScanOf(a).end; ++b) {
      if (path_of[b] == kNone || Square(observations.HorizontalDistance(a, b) / kSigmas) >
                                     problem.noise[a].largest_variance)
        continue;
      const auto [first, second] = std::minmax(path_of[a], path_of[b]);
      if (times_met[{first, second, observations.SensorOf(a)}]++ % kEvery == 0)
        crossings.push_back({first, second, observations.scan_of[a]});
    }
  }
  return crossings;
}

// From `scan` on, the two trade the detections of its sensor, or else those of all others.
std::array<Path, 2> Trade(const Observations& observations, const Path& a, const Path& b, int scan,
                          bool others) {
  std::array<Path, 2> traded;
  for (const int side : {0, 1}) {
    for (const Index d : side == 0 ? a : b) {
      const bool moves = observations.scan_of[d] >= scan &&
                         (observations.SensorOf(d) != observations.scans[scan].sensor) == others;
      traded[moves ? 1 - side : side].push_back(d);
    }
  }
  for (Path& path : traded) std::sort(path.begin(), path.end());
  return traded;
}

}  // namespace

bool UntangleGhosts(const Problem& problem, RunControl& run, Paths& paths) {
  constexpr double kLeastGain = 1;
  if (std::ranges::none_of(problem.observations.sensors, &SensorInfo::bearing)) return false;
  const std::vector<Crossing> crossings = ListCrossings(problem, paths);
  return WithObjective(problem, [&](const auto& objective) {
    std::vector<double> gains;
    for (const Path& path : paths) gains.push_back(objective.Gain(path));
    bool changed = false;
    for (const auto& [first, second, scan] : crossings) {
      for (const bool others : {false, true}) {
        if (run.Interrupted()) break;
        std::array<Path, 2> traded =
            Trade(problem.observations, paths[first], paths[second], scan, others);
        if (traded[0].empty() || traded[1].empty()) continue;
        const std::array<double, 2> reached = {objective.Gain(traded[0]),
                                               objective.Gain(traded[1])};
        if (!(reached[0] + reached[1] > gains[first] + gains[second] + kLeastGain)) continue;
        std::tie(paths[first], gains[first]) = std::pair(std::move(traded[0]), reached[0]);
        std::tie(paths[second], gains[second]) = std::pair(std::move(traded[1]), reached[1]);
        changed = true;
      }
    }
    std::sort(paths.begin(), paths.end());
    return changed;
  });
}

}  // namespace hindsight::internal

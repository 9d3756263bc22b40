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

template <Filter F>
class Untangler {
 public:
  Untangler(const Objective<F>& objective, Paths& paths, RunControl& run)
      : objective_(objective),
        crossings_(ListCrossings(objective.problem, paths)),
        paths_(paths),
        run_(run) {
    for (const Path& path : paths) gains_.push_back(objective.Gain(path));
  }

  bool Run() {
    bool changed = false;
    for (const Crossing& crossing : crossings_) {
      for (const bool others : {false, true})
        changed |= !run_.Interrupted() && Try(crossing, others);
    }
    return changed;
  }

 private:
  static constexpr double kLeastGain = 1;

  struct Traded {
    std::array<Path, 2> paths;
    std::array<double, 2> gains = {-kInfinity, -kInfinity};
  };

  Traded Score(const Path& a, const Path& b, int scan, bool others) const {
    Traded traded{Trade(objective_.observations, a, b, scan, others)};
    if (!traded.paths[0].empty() && !traded.paths[1].empty())
      traded.gains = {objective_.Gain(traded.paths[0]), objective_.Gain(traded.paths[1])};
    return traded;
  }

  void Keep(Traded& traded, int side, int place) {
    paths_[place] = std::move(traded.paths[side]);
    gains_[place] = traded.gains[side];
  }

  bool Try(const Crossing& crossing, bool others) {
    const std::array<int, 2> places = {crossing.first, crossing.second};
    Traded traded = Score(paths_[places[0]], paths_[places[1]], crossing.scan, others);
    const double before = gains_[places[0]] + gains_[places[1]];
    const int better = traded.gains[1] > traded.gains[0] ? 1 : 0;
    const int worse = 1 - better;
    if (traded.gains[0] + traded.gains[1] > before + kLeastGain) {
      Keep(traded, worse, places[worse]);
    } else if (!(traded.gains[better] > gains_[places[better]] + kLeastGain) ||
               !PassOn(traded.paths[worse], places, places[worse], before - traded.gains[better])) {
      return false;
    }
    Keep(traded, better, places[better]);
    return true;
  }

  // Three tracks can be tangled so that mending one spoils another, until that trades with the
  // third.
  bool PassOn(const Path& spoilt, const std::array<int, 2>& places, int place, double needed) {
    for (const Crossing& crossing : crossings_) {
      const bool first_is_ours = crossing.first == places[0] || crossing.first == places[1];
      const bool second_is_ours = crossing.second == places[0] || crossing.second == places[1];
      if (first_is_ours == second_is_ours || run_.Interrupted()) continue;
      const int third = first_is_ours ? crossing.second : crossing.first;
      Traded traded = Score(spoilt, paths_[third], crossing.scan, false);
      if (!(traded.gains[0] + traded.gains[1] > needed + gains_[third] + kLeastGain)) continue;
      Keep(traded, 0, place);
      Keep(traded, 1, third);
      return true;
    }
    return false;
  }

  const Objective<F>& objective_;
  const std::vector<Crossing> crossings_;
  Paths& paths_;
  std::vector<double> gains_;
  RunControl& run_;
};

}  // namespace

bool UntangleGhosts(const Problem& problem, RunControl& run, Paths& paths) {
  if (std::ranges::none_of(problem.observations.sensors, &SensorInfo::bearing)) return false;
  const bool changed = WithObjective(
      problem, [&](const auto& objective) { return Untangler(objective, paths, run).Run(); });
  std::sort(paths.begin(), paths.end());
  return changed;
}

}  // namespace hindsight::internal

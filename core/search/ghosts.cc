#include "core/search/ghosts.h"

#include <map>

#include "core/base/first_success.h"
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
std::array<Path, 2> Trade(const Observations& observations, std::span<const Index> a,
                          std::span<const Index> b, int scan, bool others) {
  std::array<Path, 2> traded;
  for (const int side : {0, 1}) {
    const std::array middles = {std::ssize(traded[0]), std::ssize(traded[1])};
    for (const Index d : side == 0 ? a : b) {
      const bool moves = observations.scan_of[d] >= scan &&
                         (observations.SensorOf(d) != observations.scans[scan].sensor) == others;
      traded[moves ? 1 - side : side].push_back(d);
    }
    for (const int each : {0, 1})
      std::ranges::inplace_merge(traded[each], traded[each].begin() + middles[each]);
  }
  return traded;
}

// The part of a path from `before` detections before a scan to `after` from it on.
std::span<const Index> PartAround(const Path& path, const ScanInfo& scan, std::ptrdiff_t before,
                                  std::ptrdiff_t after) {
  const auto at = std::ranges::lower_bound(path, scan.begin);
  return {at - std::min(before, at - path.begin()), at + std::min(after, path.end() - at)};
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
    constexpr int kMostAtOnce = 256;
    const int trades = 2 * static_cast<int>(crossings_.size());
    bool changed = false;
    for (int next = 0; next < trades && !run_.Interrupted();) {
      const auto attempt = [&](int i) { return Try(crossings_[(next + i) / 2], (next + i) % 2); };
      std::optional<Mending> mending;
      next += FindFirstSuccess(run_, std::min(kMostAtOnce, trades - next), attempt, mending);
      if (!mending) continue;
      for (auto& [place, scored] : *mending) std::tie(paths_[place], gains_[place]) = scored;
      changed = true;
      ++next;
    }
    return changed;
  }

 private:
  static constexpr double kLeastGain = 1;

  using Scored = std::pair<Path, double>;
  using Mending = std::vector<std::pair<int, Scored>>;  // By the place of the path it replaces.

  // Whether the path somewhere loses far more than a break would cost.
  bool FallsApart(const Path& path) const {
    constexpr double kHopelessLoss = 60;
    if (path.empty()) return false;
    typename F::State state;
    objective_.Begin(path[0], state);
    double loss = 0;
    for (std::size_t i = 1; i < path.size() && loss < kHopelessLoss; ++i)
      loss = std::max(loss - objective_.Extend(state, path[i - 1], path[i], state), 0.0);
    return !(loss < kHopelessLoss);
  }

  // Most trades spoil a path soon after the crossing. Seeing that spares filtering all of it, so
  // that cost does not grow with the square of the tracks' length.
  std::array<bool, 2> Spoils(const Path& a, const Path& b, int scan, bool others) const {
    constexpr int kRunUp = 15;
    constexpr int kLook = 300;
    const Observations& observations = objective_.observations;
    const auto near = [&](const Path& path) {
      return PartAround(path, observations.scans[scan], kRunUp, kLook);
    };
    const std::array<Path, 2> parts = Trade(observations, near(a), near(b), scan, others);
    return {FallsApart(parts[0]), FallsApart(parts[1])};
  }

  std::array<Scored, 2> Score(const Path& a, const Path& b, int scan, bool others,
                              const std::array<bool, 2>& spoilt) const {
    std::array<Path, 2> traded = Trade(objective_.observations, a, b, scan, others);
    const bool whole = !traded[0].empty() && !traded[1].empty();
    const auto scored = [&](int side) {
      const double gain = whole && !spoilt[side] ? objective_.Gain(traded[side]) : -kInfinity;
      return Scored(std::move(traded[side]), gain);
    };
    return {scored(0), scored(1)};
  }

  std::optional<Mending> Try(const Crossing& crossing, bool others) const {
    const std::array<int, 2> places = {crossing.first, crossing.second};
    const auto spoilt = Spoils(paths_[places[0]], paths_[places[1]], crossing.scan, others);
    if (spoilt[0] && spoilt[1]) return {};
    const auto traded = Score(paths_[places[0]], paths_[places[1]], crossing.scan, others, spoilt);
    const double before = gains_[places[0]] + gains_[places[1]];
    if (traded[0].second + traded[1].second > before + kLeastGain)
      return Mending{{places[0], traded[0]}, {places[1], traded[1]}};
    const int better = traded[1].second > traded[0].second ? 1 : 0;
    const int worse = 1 - better;
    if (!(traded[better].second > gains_[places[better]] + kLeastGain)) return {};
    std::optional<Mending> mending =
        PassOn(traded[worse].first, places, places[worse], before - traded[better].second);
    if (mending) mending->emplace_back(places[better], traded[better]);
    return mending;
  }

  // Three tracks can be tangled so that mending one spoils another, until that trades with the
  // third.
  std::optional<Mending> PassOn(const Path& spoilt, const std::array<int, 2>& places, int place,
                                double needed) const {
    for (const Crossing& crossing : crossings_) {
      const bool first_is_ours = crossing.first == places[0] || crossing.first == places[1];
      const bool second_is_ours = crossing.second == places[0] || crossing.second == places[1];
      if (first_is_ours == second_is_ours || run_.Interrupted()) continue;
      const int third = first_is_ours ? crossing.second : crossing.first;
      if (Spoils(spoilt, paths_[third], crossing.scan, false) != std::array{false, false}) continue;
      const auto traded = Score(spoilt, paths_[third], crossing.scan, false, {});
      if (traded[0].second + traded[1].second > needed + gains_[third] + kLeastGain)
        return Mending{{place, traded[0]}, {third, traded[1]}};
    }
    return {};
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

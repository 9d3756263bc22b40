#include "core/search/divisions.h"

#include "absl/container/flat_hash_map.h"
#include "core/base/run_control.h"
#include "core/filter/objective.h"
#include "core/search/cut_paths.h"

namespace hindsight::internal {
namespace {

// The halves lie about evenly either side of the whole, so the second is at most this many times as
// far from it as the first, or as a usual step.
constexpr double kFurthestHalf = 5;

double Apart(const Point& a, const Point& b, int dimensions) {
  return std::sqrt(Square(a[0] - b[0]) + Square(a[1] - b[1]) +
                   (dimensions > 2 ? Square(a[2] - b[2]) : 0));
}

// Of the step to each detection of a path.
std::vector<double> StepGains(const Problem& problem, const Path& path) {
  std::vector<double> gains(path.size());
  WithObjective(problem, [&]<class F>(const Objective<F>& objective) {
    typename F::State state{};
    objective.Begin(path[0], state);
    for (std::size_t i = 1; i < path.size(); ++i)
      gains[i] = objective.Extend(state, path[i - 1], path[i], state);
  });
  return gains;
}

// Gives `visit` the place in the path of each link's second detection, if it is in the scan after
// the first's, and the link's length.
template <class Visit>
void ForEachStep(const Observations& observations, const Path& path, const Visit& visit) {
  for (std::size_t i = 1; i < path.size(); ++i) {
    if (observations.scan_of[path[i]] != observations.scan_of[path[i - 1]] + 1) continue;
    visit(i, Apart(observations.position[path[i - 1]], observations.position[path[i]],
                   observations.dimensions));
  }
}

// Their count, and their mean length.
std::pair<double, double> MeasureSteps(const Observations& observations, const Paths& paths,
                                       RunControl* run) {
  std::vector<std::pair<double, double>> sums(paths.size());
  ForEachPart(run, static_cast<int>(paths.size()), observations.size(), [&](int p, int) {
    ForEachStep(observations, paths[p], [&](std::size_t, double length) {
      ++sums[p].first;
      sums[p].second += length;
    });
  });
  double count = 0;
  double length = 0;
  for (const auto& [own_count, own_length] : sums) {
    count += own_count;
    length += own_length;
  }
  return {count, length / std::max(count, 1.0)};
}

// By scan, the detections at which a track begins, in order of x.
using TrackStarts = std::vector<std::vector<std::pair<double, Index>>>;

std::vector<Fork> ListForksOf(const Problem& problem, const Path& path, Direction direction,
                              const TrackStarts& starts, double usual_step) {
  const Observations& observations = problem.observations;
  const Credibilities& credibilities = problem.credibilities;
  const int dimensions = observations.dimensions;
  const bool forward = direction == Direction::kForward;
  // Densities of the objective are relative to the background of a third value.
  const auto background = [&](Index d) {
    return credibilities.log_clutter[d] +
           (dimensions > 2 ? observations.DetailsOf(d).log_position_density[0] : 0);
  };
  std::vector<Fork> forks;
  std::vector<double> gains;  // Only if it forks.
  ForEachStep(observations, path, [&](std::size_t place, double length) {
    const Index parent = path[forward ? place - 1 : place];
    const Index half = path[forward ? place : place - 1];
    const auto& near = starts[observations.scan_of[half]];
    if (near.empty()) return;
    const Point& whole = observations.position[parent];
    const Point& first = observations.position[half];
    const double reach = kFurthestHalf * std::max(length, usual_step);
    for (auto start = std::ranges::lower_bound(near, std::pair(whole[0] - reach, kNone));
         start != near.end() && start->first < whole[0] + reach; ++start) {
      const Index other = start->second;
      const Point& second = observations.position[other];
      if (Apart(whole, second, dimensions) > reach) continue;
      Point middle{};
      for (int axis = 0; axis < dimensions; ++axis) middle[axis] = (first[axis] + second[axis]) / 2;
      if (gains.empty()) gains = StepGains(problem, path);
      forks.push_back({parent, other, Apart(whole, middle, dimensions),
                       Apart(first, second, dimensions),
                       gains[place] + background(path[place]) + credibilities.first[other] +
                           background(other)});
    }
  });
  return forks;
}

}  // namespace

bool CanShowDivisions(const Problem& problem) {
  const Observations& observations = problem.observations;
  return observations.frame == Frame::kCartesian && observations.sensors.size() == 1 &&
         observations.sensors[0].measurement == Measurement::kPosition &&
         !problem.noise.measures_velocity() && !problem.detection.asynchronous() &&
         problem.model.motion.kind != Motion::kCustom &&
         !problem.sensors[0].false_alarm_credibility && !problem.model.birth_credibility;
}

Forks ListForks(const Problem& problem, const Paths& paths, Direction direction, RunControl* run) {
  const Observations& observations = problem.observations;
  const bool forward = direction == Direction::kForward;
  TrackStarts starts(observations.scan_count());
  for (const Path& path : paths) {
    const Index d = forward ? path.front() : path.back();
    starts[observations.scan_of[d]].emplace_back(observations.position[d][0], d);
  }
  for (auto& of_scan : starts) std::ranges::sort(of_scan);
  const auto born = std::ranges::count_if(paths, [&](const Path& path) {
    return forward ? observations.scan_of[path.front()] > 0
                   : observations.scan_of[path.back()] + 1 < observations.scan_count();
  });
  if (born == 0) return {};
  const std::pair<double, double> steps = MeasureSteps(observations, paths, run);
  std::vector<std::vector<Fork>> by_path(paths.size());
  ForEachPart(run, static_cast<int>(paths.size()), observations.size(), [&](int p, int) {
    by_path[p] = ListForksOf(problem, paths[p], direction, starts, steps.second);
  });
  Forks forks{.steps = steps.first, .births = static_cast<double>(born)};
  for (const std::vector<Fork>& own : by_path)
    forks.all.insert(forks.all.end(), own.begin(), own.end());
  return forks;
}

std::vector<double> WeighForks(const Forks& listed, const Division& division, int dimensions,
                               double& log_gain) {
  const std::vector<Fork>& forks = listed.all;
  const double variance = Square(division.drift);
  // The model's births count the second halves too, so only the rest can explain a fork away.
  constexpr double kLeastShareOfBirths = 0.1;
  const double other_births = std::max(
      1 - division.chance * listed.steps / std::max(listed.births, 1.0), kLeastShareOfBirths);
  // Either half could be the first, and the line between them has any direction.
  const double log_peak = std::log(2 * division.chance / (1 - division.chance) /
                                   (dimensions > 2 ? 2 : 1) / kTwoPi / other_births) -
                          (dimensions + 1) * std::log(kTwoPi * variance) / 2;
  std::vector<double> odds;
  absl::flat_hash_map<Index, double> of_parent;
  absl::flat_hash_map<Index, double> of_other;
  for (const Fork& fork : forks) {
    const double log_odds =
        log_peak - (dimensions - 1) * std::log(std::max(fork.separation, division.drift)) -
        (Square(fork.drift) + Square(fork.separation - division.separation)) / variance / 2 -
        fork.log_density;
    odds.push_back(std::exp(std::min(log_odds, 30.0)));
    of_parent[fork.parent] += odds.back();
    of_other[fork.other] += odds.back();
  }
  // A detection has a part in one division at most.
  log_gain = 0;
  for (std::size_t i = 0; i < forks.size(); ++i) {
    const double all = of_parent[forks[i].parent] + of_other[forks[i].other] - odds[i];
    if (all > 0) log_gain += odds[i] / all * std::log1p(all);
    odds[i] /= 1 + all;
  }
  // Every birth is that much less likely, and fewer are expected.
  log_gain += listed.births * (std::log(other_births) + 1 - other_births);
  return odds;
}

std::vector<double> ChancesOfForking(const Problem& problem, const Paths& paths,
                                     const Division& division, Direction direction) {
  const Forks forks = ListForks(problem, paths, direction);
  double log_gain = 0;
  const std::vector<double> of_forks =
      WeighForks(forks, division, problem.observations.dimensions, log_gain);
  std::vector<double> chances(problem.observations.size());
  for (std::size_t i = 0; i < of_forks.size(); ++i) chances[forks.all[i].parent] += of_forks[i];
  return chances;
}

std::vector<double> ChancesOfDividing(const Problem& problem, const Paths& paths) {
  if (!problem.model.division || !CanShowDivisions(problem)) return {};
  return ChancesOfForking(problem, paths, *problem.model.division, Direction::kForward);
}

Paths CutAtDivisions(const std::vector<double>& chances, Paths paths) {
  if (chances.empty()) return paths;
  return CutAfter([&](Index d) { return chances[d] > 0.5; }, [](Index) { return true; }, paths);
}

}  // namespace hindsight::internal

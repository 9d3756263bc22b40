#include "core/search/handovers.h"

#include "core/base/matching.h"

namespace hindsight::internal {
namespace {

// In detections: what each track must have to itself, and the most that may be missing between.
constexpr std::ptrdiff_t kLeastAlone = 5;
constexpr double kLongestHandoverGap = 3;

struct HandoverLimits {
  double distance = 0;
  std::ptrdiff_t overlap = 0;  // In detections of the earlier track.
};

// Abrupt changes may be too rare for the part of a window in which its structure is chosen. This is
// how far one would take an object, or 0 unless an end and a start that near are far rarer still.
double ReachOfRareChange(const Problem& problem) {
  constexpr double kSigmas = 4;
  constexpr double kMostChanceOfCoincidence = 1e-7;  // For each object and life interval.
  const Model& model = problem.model;
  if (!model.life_interval || !model.birth_density || model.birth_credibility ||
      model.motion.abrupt_change_time || model.division || problem.detection.asynchronous() ||
      problem.sensors.size() > 1 || !problem.sensors[0].noise) {
    return 0;
  }
  const double reach =
      kSigmas * (model.motion.speed.value_or(0) * *model.life_interval + *problem.sensors[0].noise);
  const double chance =
      *model.death_credibility * *model.birth_density * std::numbers::pi * Square(reach);
  return chance < kMostChanceOfCoincidence ? reach : 0;
}

// An object extent was borne out by another sensor. Clusters that last side by side are two
// objects.
HandoverLimits LimitsOf(const Problem& problem) {
  constexpr std::ptrdiff_t kBriefOverlap = 8;
  constexpr std::ptrdiff_t kLongOverlap = 200;
  double extent = 0;
  double radius = 0;
  for (const SensorModel& sensor : problem.sensors) {
    extent = std::max(extent, sensor.object_extent.value_or(0));
    radius = std::max(radius, sensor.cluster_radius.value_or(0));
  }
  if (problem.observations.frame == Frame::kImage) return {};
  if (extent == 0 && radius == 0) return {ReachOfRareChange(problem), 1};
  return {std::max(extent, 2 * radius), extent > 0 ? kLongOverlap : kBriefOverlap};
}

// The place on a path of its first detection from this one's scan on.
Path::const_iterator FromScanOf(const Observations& observations, const Path& path, Index d) {
  return std::ranges::lower_bound(path, observations.ScanOf(d).begin);
}

// The furthest apart that the two get meanwhile, or infinity if `late` cannot take over.
double WidthOfHandover(const Observations& observations, const Path& early, const Path& late,
                       double most) {
  const auto shared = FromScanOf(observations, early, late.front());
  if (shared - early.begin() < kLeastAlone ||
      late.end() - FromScanOf(observations, late, early.back()) <= kLeastAlone)
    return kInfinity;
  double width = observations.HorizontalDistance(shared[-1], late.front());
  for (auto d = shared; d != early.end() && width <= most; ++d)
    width =
        std::max(width, observations.HorizontalDistance(*d, *FromScanOf(observations, late, *d)));
  return width;
}

}  // namespace

Paths JoinHandovers(const Problem& problem, Paths paths) {
  const Observations& observations = problem.observations;
  const HandoverLimits limits = LimitsOf(problem);
  if (limits.distance == 0) return paths;
  std::sort(paths.begin(), paths.end());
  std::vector<WeightedPair> joins;
  for (int p = 0; p < std::ssize(paths); ++p) {
    const Path& early = paths[p];
    if (std::ssize(early) < kLeastAlone) continue;
    const double end = observations.TimeOf(early.back());
    const double interval =
        (end - observations.TimeOf(early.end()[-kLeastAlone])) / (kLeastAlone - 1);
    const Index from = early.end()[-std::min(std::ssize(early), limits.overlap)];
    for (auto late = std::ranges::lower_bound(paths, from, {},
                                              [](const Path& path) { return path.front(); });
         late != paths.end() &&
         observations.TimeOf(late->front()) <= end + (kLongestHandoverGap + 1) * interval;
         ++late) {
      const double width = WidthOfHandover(observations, early, *late, limits.distance);
      // Long tracks first, since a short one is likelier to be a stray echo.
      if (width < limits.distance)
        joins.push_back({p, static_cast<int>(late - paths.begin()),
                         static_cast<double>(std::min(early.size(), late->size()))});
    }
  }
  joins = HeaviestMatching(std::move(joins));
  // Latest first, so that a chain of them gathers in its first track.
  std::ranges::sort(joins, std::greater(), &WeightedPair::left);
  for (const WeightedPair& join : joins) {
    Path& early = paths[join.left];
    const Path late = std::exchange(paths[join.right], {});
    early.erase(FromScanOf(observations, early, late.front()), early.end());
    early.insert(early.end(), late.begin(), late.end());
  }
  std::erase_if(paths, [](const Path& path) { return path.empty(); });
  return paths;
}

}  // namespace hindsight::internal

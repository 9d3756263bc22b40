// Whether a sensor has many returns from one object, and how far apart.
#include "core/sensors/grouping.h"

#include "core/estimation/components/components.h"
#include "core/estimation/grouping_screen.h"

namespace hindsight::internal {
namespace {

// Whether most boxes that lie within `radius` of another's are on two tracks that do so for life.
// The likelihood sees nothing odd in two objects in one place, so this goes by rule.
bool TracksComeInTwins(const Estimate& estimate, int sensor, double radius) {
  constexpr int kLeastTogether = 10;
  constexpr double kForLife = 0.6;
  constexpr double kLeastShareOfTracked = 0.05;
  const Observations& observations = estimate.observations();
  std::vector<int> path_of(observations.size(), kNone);
  for (int p = 0; p < std::ssize(estimate.paths); ++p) {
    for (const Index d : estimate.paths[p]) path_of[d] = p;
  }
  std::map<std::pair<int, int>, int> together;
  for (Index a = 0; a < observations.size(); ++a) {
    if (path_of[a] == kNone || observations.SensorOf(a) != sensor) continue;
    for (Index b = a + 1; b < observations.ScanOf(a).end; ++b) {
      if (path_of[b] != kNone && DistanceBetweenReturns(observations, observations.position[a],
                                                        observations.position[b]) < radius)
        ++together[std::minmax(path_of[a], path_of[b])];
    }
  }
  double overlaps = 0;
  double of_twins = 0;
  for (const auto& [pair, count] : together) {
    const std::size_t shorter =
        std::min(estimate.paths[pair.first].size(), estimate.paths[pair.second].size());
    overlaps += count;
    of_twins += count >= kLeastTogether && count > kForLife * shorter ? count : 0;
  }
  return 2 * of_twins > overlaps && of_twins > kLeastShareOfTracked * estimate.CountTracked();
}

class GroupingFit : public Component {
 public:
  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    const Observations& observations = estimate.observations();
    double terms = 0;
    for (int i = 0; i < std::ssize(observations.sensors); ++i) {
      if (model.sensors.at(observations.sensors[i].name).cluster_radius)
        terms += LogLikelihoodOfReturns(setting, *estimate.slice->grouped, i);
    }
    return terms;
  }

  // For each sensor, the radius whose groups explain their further returns best, or that of the
  // widest clouds, if that is better than the estimate does with them apart.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr double kTwinBoxes = 0.3;
    if (estimate.slice->grouped != estimate.slice->ungrouped ||
        setting.given.motion.kind == Motion::kCustom)
      return {};
    const GroupingScreen screen(setting, estimate);
    const Observations& part = screen.part();
    Alternative alternative{estimate.model, Alternative::Tracks::kReplaced};
    for (int i = 0; i < std::ssize(part.sensors); ++i) {
      if (setting.given.sensors.at(part.sensors[i].name).false_alarm_density) continue;
      double best = 0;
      double best_of_clouds = 0;
      for (const Grouping& grouping : screen.List(i)) {
        if (!(grouping.gain > (grouping.clouds ? 0 : best))) continue;
        best = grouping.gain;
        alternative.model.sensors.at(part.sensors[i].name).cluster_radius = grouping.radius;
        if (!grouping.clouds) continue;
        alternative.tracks = Alternative::Tracks::kFromScratch;
        best_of_clouds = std::max(best_of_clouds, best);
      }
      // The widest clouds that gain at all may gain little. Whether there are clouds is for the
      // likeliest to say.
      alternative.log_prior_odds +=
          std::max(best_of_clouds - best, 0.0) * estimate.observations().size() / part.size();
      if (best == 0 && part.frame == Frame::kImage && TracksComeInTwins(estimate, i, kTwinBoxes)) {
        alternative.model.sensors.at(part.sensors[i].name).cluster_radius = kTwinBoxes;
        alternative.log_prior_odds = kInfinity;
      }
    }
    if (alternative.model == estimate.model) return {};
    return {alternative};
  }
};

}  // namespace

const Component& GroupingComponent() {
  static const GroupingFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal

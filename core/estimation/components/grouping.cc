// Whether a sensor has many returns from one object, and how far apart.
#include "core/sensors/grouping.h"

#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "core/base/statistics.h"
#include "core/estimation/components/components.h"
#include "core/geometry/box.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// The log likelihood of the groups' sizes, and of their returns around their centres, in the terms
// of the evidence.
double LogLikelihoodOfReturns(const Setting& setting, const Observations& grouped, int sensor) {
  const bool boxes = grouped.frame == Frame::kImage;
  const int axes = boxes ? 4 : 2;
  // Sizes are binned by their logs, so that the law of sizes costs few values.
  const auto bin_of = [](int returns) { return static_cast<int>(2 * std::log2(returns)); };
  const auto bin_width = [](int bin) {
    return std::ceil(std::exp2((bin + 1) / 2.0)) - std::ceil(std::exp2(bin / 2.0));
  };
  std::map<int, double> bins;
  double groups = 0;
  double members = 0;
  double scatter = 0;
  double sum = 0;
  for (Index d = 0; d < grouped.size(); ++d) {
    if (grouped.SensorOf(d) != sensor) continue;
    const Details& details = grouped.DetailsOf(d);
    ++groups;
    ++bins[bin_of(1 + details.members)];
    if (details.members == 0) continue;
    const double area = boxes ? std::max(grouped.position[d][2] * grouped.position[d][3], 1.0) : 1;
    members += details.members;
    scatter += details.scatter / area;
    // The returns may come in any order, and their centre is given.
    for (int i = 2; i <= 1 + details.members; ++i) sum += std::log(i);
    sum -= axes * (std::log1p(details.members) + details.members * std::log(area)) / 2;
    for (int side = 0; side < 2 && boxes; ++side)
      sum -= details.members * std::min<double>(details.log_position_density[side], 0);
  }
  if (members == 0) return 0;
  for (const auto& [bin, count] : bins)
    sum += count * std::log(count / groups / bin_width(bin)) - PriceOfRate(count);
  const double least = boxes ? 1e-3 : setting.least_noise;
  const double variance = scatter / axes / members + Square(least);
  return sum - (members * axes * std::log(kTwoPi * variance) + scatter / variance) / 2 -
         2 * PriceOfRate(members);
}

// What the estimate makes of each detection, in the same terms.
std::vector<double> ListLogLikelihoods(const Estimate& estimate) {
  const Problem& problem = *estimate.problem;
  std::vector<double> each(problem.observations.size());
  for (Index d = 0; d < std::ssize(each); ++d) each[d] = problem.credibilities.log_clutter[d] - 1;
  for (std::size_t p = 0; p < estimate.paths.size(); ++p) {
    for (const Index d : estimate.paths[p])
      each[d] += 1 + (estimate.gains[p] - 1) / estimate.paths[p].size();
  }
  return each;
}

// The distances from a sample of the detections to their nearest in the same scan, copies aside.
std::vector<double> ListNearest(const Observations& observations, int sensor) {
  constexpr Index kNeighbours = 200;
  constexpr Index kSamples = 300;
  std::vector<double> nearest;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / kSamples) {
    const ScanInfo& scan = observations.ScanOf(d);
    if (scan.sensor != sensor) continue;
    double least = kInfinity;
    for (Index other = std::max(scan.begin, d - kNeighbours);
         other < std::min(scan.end, d + kNeighbours); ++other) {
      const double distance = observations.HorizontalDistance(d, other);
      if (distance > 0) least = std::min(least, distance);
    }
    if (least < kInfinity) nearest.push_back(least);
  }
  return nearest;
}

Observations GroupedWithin(const Setting& setting, const Observations& observations, int sensor,
                           double radius) {
  std::vector<SensorModel> sensors(observations.sensors.size());
  sensors[sensor].cluster_radius = radius;
  return GroupReturns(
      observations, sensors, [&] { return setting.run.Interrupted(); }, &setting.run);
}

// Parts of a cloud are often likelier groups than the whole, as a person's arms are. But an object
// is what stands apart: so this is the least radius beyond which its group hardly grows.
std::optional<double> RadiusOfClouds(const Setting& setting, const Observations& observations,
                                     int sensor, double start) {
  constexpr double kWidening = 1.4;
  constexpr double kHardlyGrows = 1.13;
  constexpr double kLeastCloud = 3;
  constexpr int kMostWidenings = 14;
  double radius = start;
  double before = 0;
  std::pair<double, std::optional<double>> slowest(kInfinity, std::nullopt);
  for (int widening = 0; widening < kMostWidenings && !setting.run.Interrupted();
       ++widening, radius *= kWidening) {
    const Observations grouped = GroupedWithin(setting, observations, sensor, radius);
    double returns = 0;
    double squares = 0;
    for (const ScanInfo& scan : grouped.scans) {
      for (Index d = scan.begin; d < scan.end && scan.sensor == sensor; ++d) {
        returns += 1 + grouped.details[d].members;
        squares += Square(1 + grouped.details[d].members);
      }
    }
    const double size = squares / returns;  // Of the group that a return is in.
    if (size > kLeastCloud && size < before * kHardlyGrows) return radius * kWidening;
    if (size > kLeastCloud) slowest = std::min(slowest, {size / before, radius * kWidening});
    before = size;
  }
  return slowest.second;
}

// Copies, near copies, and clouds, in rising order. Strays can keep a cloud growing far beyond its
// object, so its radius is only an upper bound.
std::vector<double> ListRadii(const Setting& setting, const Observations& observations,
                              int sensor) {
  if (observations.frame == Frame::kImage) return {0.1, 0.25, 0.45};
  std::vector<double> nearest = ListNearest(observations, sensor);
  if (nearest.empty() || observations.sensors[sensor].bearing()) return {0};
  // A cloud is far denser than the scene, which points that are spread evenly are not.
  Box bounds;
  double scans = 0;
  double count = 0;
  for (const ScanInfo& scan : observations.scans) {
    if (scan.sensor != sensor || scan.begin == scan.end) continue;
    ++scans;
    count += scan.end - scan.begin;
    for (Index d = scan.begin; d < scan.end; ++d)
      bounds.Include(observations.position[d][0], observations.position[d][1], 0, 0);
  }
  const double spacing =
      std::sqrt((bounds.max_x - bounds.min_x) * (bounds.max_y - bounds.min_y) * scans / count);
  if (const double within = Quantile(nearest, 0.3); within < spacing / 8 && count > 4 * scans) {
    if (const auto radius = RadiusOfClouds(setting, observations, sensor, 3 * within))
      return {0, *radius / 4, *radius / 2.8, *radius / 2, *radius / 1.4, *radius};
  }
  const double close = Quantile(nearest, 0.05);
  if (close < Median(nearest) / 10) return {0, 3 * close};
  return {0};
}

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

  // For each sensor, the radius whose groups explain their further returns best, if that is better
  // than the estimate does with them apart.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr Index kMostScreened = 1500;
    constexpr double kTwinBoxes = 0.3;
    const Observations& observations = *estimate.slice->grouped;
    if (estimate.slice->grouped != estimate.slice->ungrouped ||
        setting.given.motion.kind == Motion::kCustom)
      return {};
    const std::vector<double> apart = ListLogLikelihoods(estimate);
    const int last_scan = observations.scan_of[std::min(kMostScreened, observations.size() - 1)];
    std::vector<Index> kept(observations.scans[last_scan].end);
    std::iota(kept.begin(), kept.end(), 0);
    const Observations part = Select(observations, kept, 0, last_scan + 1);
    absl::flat_hash_map<std::int64_t, Index> index_of;
    for (const Index d : kept) index_of[part.id[d]] = d;

    Alternative alternative{estimate.model, Alternative::Tracks::kReplaced};
    for (int i = 0; i < std::ssize(part.sensors); ++i) {
      if (setting.given.sensors.at(part.sensors[i].name).false_alarm_density) continue;
      double best = 0;
      const std::vector<double> radii = ListRadii(setting, part, i);
      std::vector<std::pair<double, bool>> screened(radii.size());
      setting.run.ForEach(static_cast<int>(radii.size()), 1, [&](int r, int) {
        const Observations grouped = GroupedWithin(setting, part, i, radii[r]);
        double gain = LogLikelihoodOfReturns(setting, grouped, i);
        for (const std::int64_t id : *grouped.members) gain -= apart[index_of.at(id)];
        screened[r] = {gain, 2.5 * grouped.size() < part.size()};
      });
      for (std::size_t r = 0; r < radii.size(); ++r) {
        const auto [gain, clouds] = screened[r];
        if (!(gain > (clouds ? 0 : best))) continue;
        best = gain;
        alternative.model.sensors.at(part.sensors[i].name).cluster_radius = radii[r];
        if (clouds) alternative.tracks = Alternative::Tracks::kFromScratch;
      }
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

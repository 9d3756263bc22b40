#include "core/estimation/grouping_screen.h"

#include <numeric>

#include "core/base/statistics.h"
#include "core/geometry/box.h"
#include "core/sensors/grouping.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// What the estimate makes of each detection, in the terms of the evidence.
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

Observations FirstScans(const Observations& observations) {
  constexpr Index kMostScreened = 1500;
  const int last_scan = observations.scan_of[std::min(kMostScreened, observations.size() - 1)];
  std::vector<Index> kept(observations.scans[last_scan].end);
  std::iota(kept.begin(), kept.end(), 0);
  return Select(observations, kept, 0, last_scan + 1);
}

}  // namespace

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

GroupingScreen::GroupingScreen(const Setting& setting, const Estimate& estimate)
    : setting_(setting),
      apart_(ListLogLikelihoods(estimate)),
      part_(FirstScans(*estimate.slice->grouped)) {
  for (Index d = 0; d < part_.size(); ++d) index_of_[part_.id[d]] = d;
}

std::vector<Grouping> GroupingScreen::List(int sensor) const {
  if (part_.frame == Frame::kImage) return WeighEach(sensor, {0.1, 0.25, 0.45});
  std::vector<double> nearest = ListNearest(part_, sensor);
  if (nearest.empty() || part_.sensors[sensor].bearing()) return {Weigh(sensor, 0)};
  // A cloud is far denser than the scene, which points that are spread evenly are not.
  Box bounds;
  double scans = 0;
  double count = 0;
  for (const ScanInfo& scan : part_.scans) {
    if (scan.sensor != sensor || scan.begin == scan.end) continue;
    ++scans;
    count += scan.end - scan.begin;
    for (Index d = scan.begin; d < scan.end; ++d)
      bounds.Include(part_.position[d][0], part_.position[d][1], 0, 0);
  }
  const double spacing =
      std::sqrt((bounds.max_x - bounds.min_x) * (bounds.max_y - bounds.min_y) * scans / count);
  if (const double within = Quantile(nearest, 0.3); within < spacing / 8 && count > 4 * scans) {
    if (std::vector<Grouping> clouds = WidenClouds(sensor, 3 * within); !clouds.empty()) {
      clouds.insert(clouds.begin(), Weigh(sensor, 0));
      return clouds;
    }
  }
  const double close = Quantile(nearest, 0.05);
  if (close < Median(nearest) / 10) return WeighEach(sensor, {0, 3 * close});
  return {Weigh(sensor, 0)};
}

Grouping GroupingScreen::Weigh(int sensor, double radius) const {
  std::vector<SensorModel> sensors(part_.sensors.size());
  sensors[sensor].cluster_radius = radius;
  const Observations grouped = GroupReturns(
      part_, sensors, [&] { return setting_.run.Interrupted(); }, &setting_.run);
  double gain = LogLikelihoodOfReturns(setting_, grouped, sensor);
  for (const std::int64_t id : *grouped.members) gain -= apart_[index_of_.at(id)];
  double groups = 0;
  double returns = 0;
  double squares = 0;
  for (Index d = 0; d < grouped.size(); ++d) {
    if (grouped.SensorOf(d) != sensor) continue;
    ++groups;
    returns += 1 + grouped.details[d].members;
    squares += Square(1 + grouped.details[d].members);
  }
  return {radius, gain, squares / returns, 2.5 * groups < returns};
}

std::vector<Grouping> GroupingScreen::WeighEach(int sensor,
                                                const std::vector<double>& radii) const {
  std::vector<Grouping> each(radii.size());
  setting_.run.ForEach(static_cast<int>(radii.size()), 1,
                       [&](int r, int) { each[r] = Weigh(sensor, radii[r]); });
  return each;
}

// Parts of a cloud are often likelier groups than the whole, as a person's arms are. But an object
// is what stands apart: so these widen until the groups hardly grow, and once more.
std::vector<Grouping> GroupingScreen::WidenClouds(int sensor, double start) const {
  constexpr double kWidening = 1.4;
  constexpr double kHardlyGrows = 1.13;
  constexpr double kLeastCloud = 3;
  constexpr double kFarLikelier = 1.5;
  constexpr int kMostWidenings = 14;
  std::vector<Grouping> clouds;
  std::pair<double, std::size_t> slowest(kInfinity, 0);  // A growth, and the clouds up to it.
  double radius = start;
  double before = 0;
  for (int widening = 0; widening < kMostWidenings && slowest.first >= kHardlyGrows;
       ++widening, radius *= kWidening) {
    if (setting_.run.Interrupted()) return {};
    const Grouping grouping = Weigh(sensor, radius);
    const double growth = grouping.size / std::exchange(before, grouping.size);
    if (!(grouping.size > kLeastCloud)) continue;
    clouds.push_back(grouping);
    slowest = std::min(slowest, {growth, clouds.size()});
  }
  if (slowest.second == 0) return {};
  clouds.resize(slowest.second);
  // A cloud has no parts if its likeliest groups hardly grow, or are far likelier than its
  // smallest. Wider ones would then only join objects.
  const auto likeliest = std::ranges::max_element(clouds, {}, &Grouping::gain);
  if (clouds.end() - likeliest <= 2 ||
      likeliest->gain > kFarLikelier * std::abs(clouds.front().gain)) {
    clouds.erase(likeliest + 1, clouds.end());
  } else {
    clouds.push_back(Weigh(sensor, clouds.back().radius * kWidening));
  }
  return clouds;
}

}  // namespace hindsight::internal

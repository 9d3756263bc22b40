#include "core/estimation/scales.h"

#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

constexpr Index kMostSamples = 600;
constexpr double kNoDistance = 1e-20;

// From detections to what may be the same object's next ones.
struct Hops {
  std::vector<double> intervals, distances;

  double least_shift = kInfinity;  // Along either axis, other than none.

  void Add(const Observations& observations, Index from, Index to) {
    const double distance = observations.HorizontalDistance(from, to);
    intervals.push_back(observations.TimeOf(to) - observations.TimeOf(from));
    for (const int axis : {0, 1}) {
      const double shift =
          std::abs(observations.position[to][axis] - observations.position[from][axis]);
      if (shift > kNoDistance) least_shift = std::min(least_shift, shift);
    }
    if (distance > kNoDistance) distances.push_back(distance);
  }
};

// To the nearest detection in the same sensor's next scan that has any.
Hops HopsBetweenScans(const Observations& observations) {
  std::vector<int> next_scan(observations.scan_count());
  std::vector<int> upcoming(observations.sensors.size(), kNone);
  for (int scan = observations.scan_count() - 1; scan >= 0; --scan) {
    const ScanInfo& info = observations.scans[scan];
    next_scan[scan] = upcoming[info.sensor];
    if (info.begin < info.end) upcoming[info.sensor] = scan;
  }
  Hops hops;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / kMostSamples) {
    if (next_scan[observations.scan_of[d]] == kNone) continue;
    const ScanInfo& next = observations.scans[next_scan[observations.scan_of[d]]];
    std::pair nearest(kInfinity, kNone);
    for (Index other = next.begin; other < next.end; ++other)
      nearest = std::min(nearest, {observations.HorizontalDistance(d, other), other});
    hops.Add(observations, d, nearest.second);
  }
  return hops;
}

// Going on in time from a report, the nearest one so far comes closer by small factors until the
// object's own next report brings it closer by a large one.
Hops HopsBetweenReports(const Observations& observations) {
  constexpr Index kLookAhead = 2000;
  Hops hops;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / kMostSamples) {
    double nearest = kInfinity;
    double largest_drop = 0;
    Index found = kNone;
    const Index first = observations.ScanOf(d).end;
    for (Index other = first;
         other < std::min(first + kLookAhead, observations.size()) && nearest > 0; ++other) {
      const double distance = observations.HorizontalDistance(d, other);
      if (distance >= nearest || observations.TimeOf(other) == observations.TimeOf(d)) continue;
      // Very large drops are alike, and the earliest of them is the likeliest.
      const double drop = found == kNone ? 2 : std::min(nearest / distance, 20.0);
      if (drop > largest_drop) std::tie(largest_drop, found) = std::pair(drop, other);
      nearest = distance;
    }
    if (found != kNone) hops.Add(observations, d, found);
  }
  return hops;
}

void AddLadder(Reporting reporting, Hops hops, std::vector<Scales>& ladder) {
  constexpr double kRung = 2.5;
  constexpr int kMostRungs = 7;
  if (hops.intervals.empty()) return;
  // Rounding matters only where it is coarse enough to make positions coincide.
  const bool rounded =
      hops.distances.size() > 5 && hops.distances.size() < 0.98 * hops.intervals.size();
  const double resolution = rounded && hops.least_shift < kInfinity ? hops.least_shift : 0;
  if (hops.distances.empty()) hops.distances = {1};
  const double interval = Median(hops.intervals);
  const double shortest = Quantile(hops.distances, 0.02);
  const double longest = Quantile(hops.distances, 0.8);
  const int rungs = std::min(
      kMostRungs,
      1 + static_cast<int>(std::ceil(std::log(longest / shortest) / std::log(kRung) - 1e-6)));
  for (int rung = 0; rung < rungs; ++rung) {
    const double stride = longest * std::pow(shortest / longest, rung / std::max(rungs - 1.0, 1.0));
    for (const double noise_share : {0.5, 0.15, 0.04})
      ladder.push_back({reporting, interval, stride, std::max(stride * noise_share, resolution / 2),
                        resolution});
  }
}

}  // namespace

std::vector<Scales> ListScales(const Observations& observations, const Model& given) {
  std::vector<Scales> ladder;
  if (given.reporting != Reporting::kAsynchronous)
    AddLadder(Reporting::kScans, HopsBetweenScans(observations), ladder);
  if (given.reporting != Reporting::kScans) {
    // Time stamps rounded to a second look like scans, in each of which few objects report.
    Hops hops = HopsBetweenReports(observations);
    if (!hops.intervals.empty() &&
        (ladder.empty() || Median(hops.intervals) > 2.5 * ladder.front().interval)) {
      AddLadder(Reporting::kAsynchronous, std::move(hops), ladder);
    }
  }
  if (ladder.empty()) ladder.push_back({given.reporting.value_or(Reporting::kScans)});
  return ladder;
}

double SlowestInterval(const Observations& observations) {
  std::vector<std::vector<double>> times(observations.sensors.size());
  for (const ScanInfo& scan : observations.scans) times[scan.sensor].push_back(scan.time);
  double slowest = 0;
  for (const std::vector<double>& own : times) {
    if (own.size() > 1) slowest = std::max(slowest, (own.back() - own.front()) / (own.size() - 1));
  }
  return slowest > 0 ? slowest : 1;
}

}  // namespace hindsight::internal

#include "core/estimation/scales.h"

#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "core/base/random.h"
#include "core/base/statistics.h"

namespace hindsight::internal {
namespace {

constexpr double kNoDistance = 1e-20;
constexpr int kCrowdedScan = 10;

// The position along the axes on which it may have been rounded, in the window's unit of length.
std::array<double, 2> Rounded(const Observations& observations, Index d) {
  constexpr double kMetresPerDegree = 111'000;
  if (observations.frame != Frame::kGeodetic ||
      observations.sensors[observations.SensorOf(d)].measurement != Measurement::kPosition)
    return {observations.position[d][0], observations.position[d][1]};
  const auto [latitude, longitude] = observations.FrameValues(d);
  return {latitude * kMetresPerDegree, longitude * kMetresPerDegree};
}

// From detections to what may be the same object's next ones.
struct Hops {
  std::vector<double> intervals, distances;
  std::vector<double> shifts;  // Along either axis, other than none.

  void Add(const Observations& observations, Index from, Index to) {
    const double distance = observations.HorizontalDistance(from, to);
    intervals.push_back(observations.TimeOf(to) - observations.TimeOf(from));
    for (const int axis : {0, 1}) {
      const double shift =
          std::abs(Rounded(observations, to)[axis] - Rounded(observations, from)[axis]);
      if (shift > kNoDistance) shifts.push_back(shift);
    }
    if (distance > kNoDistance) distances.push_back(distance);
  }

  // The median distance.
  double Closeness() { return 2 * distances.size() <= intervals.size() ? 0 : Median(distances); }

  // The step to which positions are rounded. It matters only where it makes some coincide.
  double Resolution() const {
    if (distances.size() < 5 || shifts.size() > 0.98 * 2 * intervals.size()) return 0;
    const double least = std::ranges::min(shifts);
    const auto on_grid = std::ranges::count_if(shifts, [&](double shift) {
      return shift > 20 * least || std::abs(std::remainder(shift, least)) < least / 10;
    });
    return distances.size() < 0.98 * intervals.size() ||
                   (on_grid > 0.95 * shifts.size() && shifts.size() > 1.2 * intervals.size())
               ? least
               : 0;
  }
};

// Evenly through the window, and not in step with its scans. Bearings count only if there is no
// more.
std::vector<Index> SampleDetections(const Observations& observations, Index count) {
  std::vector<Index> all;
  for (Index d = 0; d < observations.size(); ++d) {
    if (!observations.IsBearing(d)) all.push_back(d);
  }
  if (all.empty()) {
    all.resize(observations.size());
    std::iota(all.begin(), all.end(), 0);
  }
  if (std::ssize(all) <= count) return all;
  std::vector<Index> sample;
  sample.reserve(count);
  Random random(1);
  for (Index i = 0; i < count; ++i)
    sample.push_back(all[static_cast<std::size_t>((i + random.Uniform()) * all.size() / count)]);
  return sample;
}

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
  for (const Index d : SampleDetections(observations, 600)) {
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
Hops HopsBetweenReports(const Observations& observations, RunControl& run) {
  const Index look_ahead = std::clamp(observations.size() / 4, 1000, 20'000);
  const std::vector<Index> sample = SampleDetections(observations, 200);
  std::vector<Index> next(sample.size());
  ForEachPart(&run, static_cast<int>(sample.size()), observations.size(), [&](int i, int) {
    const Index d = sample[i];
    double nearest = kInfinity;
    double largest_drop = 0;
    Index found = kNone;
    const Point& place = observations.position[d];
    const Index first = observations.ScanOf(d).end;
    for (Index other = first;
         other < std::min(first + look_ahead, observations.size()) && nearest > 0; ++other) {
      const Point& there = observations.position[other];
      const double squared = Square(place[0] - there[0]) + Square(place[1] - there[1]);
      if (squared >= nearest || observations.TimeOf(other) == observations.TimeOf(d)) continue;
      // Very large drops are alike, and the earliest of them is the likeliest.
      const double drop = found == kNone ? 4 : std::min(nearest / squared, 400.0);
      if (drop > largest_drop) std::tie(largest_drop, found) = std::pair(drop, other);
      nearest = squared;
    }
    next[i] = found;
  });
  Hops hops;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (next[i] != kNone) hops.Add(observations, sample[i], next[i]);
  }
  return hops;
}

// Most detections have no other of their scan within this. Infinite if they come singly.
double SpacingWithinScans(const Observations& observations) {
  constexpr Index kNeighbours = 300;
  std::vector<double> nearest;
  for (const Index d : SampleDetections(observations, 200)) {
    const ScanInfo& scan = observations.ScanOf(d);
    double least = kInfinity;
    for (Index other = std::max(scan.begin, d - kNeighbours);
         other < std::min(scan.end, d + kNeighbours); ++other) {
      if (!observations.SamePlace(d, other))
        least = std::min(least, observations.HorizontalDistance(d, other));
    }
    nearest.push_back(least);
  }
  return Quantile(nearest, 0.7);
}

// A sensor's own grid, such as a radar's cells, need not follow the axes. It shows as places that
// different objects or false alarms hit again and again, each now and then. Returns the side of a
// square that is hit as often, or 0.
double SideOfCells(const Observations& observations, double spacing) {
  constexpr Index kMostSampled = 4000;
  constexpr Index kMostCompared = 200;
  constexpr double kLeastShare = 0.25;
  struct Hits {
    int count = 0, first = 0, last = 0;
  };
  const Index count = std::min(observations.size(), kMostSampled);
  absl::flat_hash_map<std::pair<double, double>, Hits> places;
  for (Index d = 0; d < count; ++d) {
    Hits& hits = places[{observations.position[d][0], observations.position[d][1]}];
    hits.last = observations.scan_of[d];
    if (hits.count++ == 0) hits.first = hits.last;
  }
  int on_cells = 0;
  for (const auto& [place, hits] : places)
    on_cells += hits.count > 1 && 3 * hits.count < hits.last - hits.first ? hits.count : 0;
  if (on_cells < kLeastShare * count || count < kMostCompared) return 0;
  const double radius = spacing / 2;
  std::vector<double> shares;
  for (Index d = 0; d < count; d += count / kMostCompared) {
    const int same =
        places.at({observations.position[d][0], observations.position[d][1]}).count - 1;
    double near = -1;
    for (Index other = 0; other < count && same > 0; ++other)
      near += observations.HorizontalDistance(d, other) <= radius ? 1 : 0;
    if (same > 0) shares.push_back(same / near);
  }
  // Where a place has no neighbours, it is a still object's and no cell of a grid.
  if (shares.empty() || Median(shares) > 0.5) return 0;
  return radius * std::sqrt(std::numbers::pi * Median(shares));
}

void AddRungs(Reporting reporting, Hops hops, double cell, double spacing, bool may_diffuse,
              Ladder& ladder) {
  constexpr double kRung = 2.8;
  constexpr int kMostRungs = 6;
  if (hops.intervals.empty()) return;
  const double resolution = std::max(hops.Resolution(), cell);
  if (hops.distances.empty()) hops.distances = {1};
  // Rounding to a grid errs by 0.29 of its step, but a value between two steps flickers by all of
  // it.
  const double least_noise = std::max(0.4 * resolution, 1e-3 * Quantile(hops.distances, 0.3));
  ladder.least_noise =
      ladder.starts.empty() ? least_noise : std::min(ladder.least_noise, least_noise);
  const double interval = Median(hops.intervals);
  const double usual = Median(hops.distances);
  const double shortest = std::max(Quantile(hops.distances, 0.03), least_noise);
  // In a crowd the nearest detection is nearer than an object's own.
  const double longest = 1.5 * std::max(Quantile(hops.distances, 0.85), shortest);
  const int rungs =
      std::clamp(static_cast<int>(std::lround(1 + std::log(longest / shortest) / std::log(kRung))),
                 2, kMostRungs);
  std::vector<double> strides(rungs);
  for (int rung = 0; rung < rungs; ++rung)
    strides[rung] = longest * std::pow(shortest / longest, rung / (rungs - 1.0));
  // A few objects may move among many that lie still.
  for (const double share : {0.93, 0.98}) {
    const double stride = Quantile(hops.distances, share);
    if (stride > Square(kRung) * strides.front()) strides.insert(strides.begin(), stride);
  }
  for (const double stride : strides) {
    const auto add = [&](double drift, double noise, bool diffuses, bool clean) {
      // A prediction as vague as the detections' spacing tells nothing, and takes long to find
      // that.
      const double vagueness = stride * (diffuses ? 1 : 2 * noise);
      if ((diffuses && !may_diffuse) ||
          (vagueness > spacing * (clean ? 0.6 : 0.4) && stride != strides.back()))
        return;
      ladder.starts.push_back({reporting, interval, stride, stride * drift,
                               std::max(stride * noise, least_noise), diffuses, clean});
    };
    add(0.1, 0.4, false, false);
    add(0.07, 0.07, false, false);
    add(0.1, 0.2, true, false);
    // Without clutter, the nearest detection is mostly the object's own.
    if (stride < usual / kRung) continue;
    add(0.2, 0.2, false, true);
    add(0.1, 0.2, true, true);
  }
  // Objects that lie still hop by their noise alone. In clutter, theirs are the shorter hops.
  for (const auto& [share, clean] : {std::pair(0.5, true), {0.25, false}}) {
    const double noise = std::max(0.6 * Quantile(hops.distances, share), least_noise);
    // With many clean detections, the other starts find their way there.
    constexpr int kFewHops = 100;
    if (may_diffuse && noise < 0.3 * spacing && (!clean || std::ssize(hops.distances) < kFewHops))
      ladder.starts.push_back({reporting, interval, noise / 4, noise / 40, noise, true, clean});
  }
}

}  // namespace

Ladder ListScales(const Observations& observations, const Model& given, bool may_diffuse,
                  RunControl& run) {
  Ladder ladder{{}, 1e-3};
  // Objects that report on their own clocks come back to their places now and then too.
  const bool crowded_scans = observations.size() > kCrowdedScan * observations.scan_count();
  double cell = 0;
  double between_scans = 0;
  if (given.reporting != Reporting::kAsynchronous) {
    double spacing = 0;
    Hops hops;
    run.Both([&] { hops = HopsBetweenScans(observations); },
             [&] {
               spacing = SpacingWithinScans(observations);
               if (crowded_scans) cell = SideOfCells(observations, spacing);
             });
    between_scans = hops.Closeness();
    AddRungs(Reporting::kScans, std::move(hops), cell, spacing, may_diffuse, ladder);
  }
  const bool may_lack_scans =
      given.reporting == Reporting::kAsynchronous ||
      (!given.reporting && cell == 0 && observations.frame != Frame::kImage &&
       std::ranges::none_of(observations.sensors, &SensorInfo::bearing));
  if (may_lack_scans) {
    // Time stamps rounded to a second look like scans, in each of which few objects report. An
    // object's own next report is then far nearer than any at the next time stamp.
    Hops hops = HopsBetweenReports(observations, run);
    if (!hops.intervals.empty() &&
        (ladder.starts.empty() || (Median(hops.intervals) > 2.5 * ladder.starts.front().interval &&
                                   hops.Closeness() < between_scans / 8))) {
      AddRungs(Reporting::kAsynchronous, std::move(hops), 0, kInfinity, may_diffuse, ladder);
    }
  }
  if (ladder.starts.empty()) ladder.starts.push_back({given.reporting.value_or(Reporting::kScans)});
  return ladder;
}

double UsualStep(const Timeline& timeline) {
  constexpr double kPause = 4;  // Times all but the longest tenth of the steps.
  if (timeline.size() < 2) return 1;
  if (timeline.even_step() > 0) return timeline.even_step();
  std::vector<double> steps;
  for (int step = 1; step < timeline.size(); ++step)
    steps.push_back(timeline.Elapsed(step - 1, step));
  const double longest = kPause * Quantile(steps, 0.8999);
  std::erase_if(steps, [&](double step) { return step > longest; });
  return std::accumulate(steps.begin(), steps.end(), 0.0) / steps.size();
}

}  // namespace hindsight::internal

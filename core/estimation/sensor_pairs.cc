#include "core/estimation/sensor_pairs.h"

#include "core/base/random.h"
#include "core/base/statistics.h"

namespace hindsight::internal {

SensorPairs::SensorPairs(const Observations& observations, const Paths& paths)
    : observations_(observations), legs_(observations.sensors.size()), longest_(legs_.size()) {
  constexpr std::size_t kMostSampled = 1500;
  constexpr std::size_t kLeastLength = 6;  // Shorter paths are mostly clutter.
  const auto duration = [&](const Leg& leg) {
    return observations.TimeOf(leg.to) - observations.TimeOf(leg.from);
  };
  for (int p = 0; p < std::ssize(paths); ++p) {
    if (paths[p].size() < kLeastLength) continue;
    std::vector<Index> last(legs_.size(), kNone);
    for (const Index d : paths[p]) {
      sample_.emplace_back(d, p);
      const Index before = std::exchange(last[observations.SensorOf(d)], d);
      if (before != kNone && !observations.IsBearing(d))
        legs_[observations.SensorOf(d)].push_back({before, d, p});
    }
  }
  for (std::size_t sensor = 0; sensor < legs_.size(); ++sensor) {
    std::vector<double> durations;
    for (const Leg& leg : legs_[sensor]) durations.push_back(duration(leg));
    // Across a longer gap, a straight line misses the object's turns.
    if (!durations.empty()) longest_[sensor] = 1.5 * Quantile(durations, 0.7);
    std::erase_if(legs_[sensor], [&](const Leg& leg) { return duration(leg) > longest_[sensor]; });
    std::ranges::sort(legs_[sensor], {}, &Leg::from);
  }
  const std::size_t stride = 1 + sample_.size() / kMostSampled;
  std::erase_if(sample_, [&](const auto& each) { return Random::Mix(each.first) % stride != 0; });
}

std::vector<SensorPair> SensorPairs::List(
    Pairing pairing, absl::FunctionRef<double(const SensorPair&)> distance) const {
  std::vector<SensorPair> pairs;
  for (const auto& [detection, path] : sample_) {
    const double time = observations_.TimeOf(detection);
    const bool any_track = pairing == Pairing::kNearest && !observations_.IsBearing(detection);
    for (int sensor = 0; sensor < std::ssize(legs_); ++sensor) {
      if (sensor == observations_.SensorOf(detection)) continue;
      double least = kInfinity;
      for (auto leg = std::ranges::lower_bound(
               legs_[sensor], time - longest_[sensor], {},
               [&](const Leg& each) { return observations_.TimeOf(each.from); });
           leg != legs_[sensor].end() && observations_.TimeOf(leg->from) <= time; ++leg) {
        if ((!any_track && leg->path != path) || observations_.TimeOf(leg->to) < time) continue;
        const double elapsed = time - observations_.TimeOf(leg->from);
        const double span = observations_.TimeOf(leg->to) - observations_.TimeOf(leg->from);
        SensorPair pair{.detection = detection,
                        .other = 2 * elapsed < span ? leg->from : leg->to,
                        .on_one_track = leg->path == path};
        for (int axis = 0; axis < 2; ++axis) {
          const double start = observations_.position[leg->from][axis];
          pair.velocity[axis] = (observations_.position[leg->to][axis] - start) / span;
          pair.place[axis] = start + elapsed * pair.velocity[axis];
        }
        const double apart = any_track ? distance(pair) : 0;
        if (!(apart < least)) continue;
        if (std::exchange(least, apart) < kInfinity) pairs.pop_back();
        pairs.push_back(pair);
      }
    }
  }
  return pairs;
}

}  // namespace hindsight::internal

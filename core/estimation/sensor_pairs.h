// Where two sensors place the same object at the same time.
#pragma once

#include <array>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

enum class Pairing {
  kOnTracks,  // The two are on one track.
  kNearest,   // Any tracks will do, since each sensor may have its own copy of every object.
};

// A detection, and another sensor's object at that time, interpolated between two detections.
struct SensorPair {
  Index detection;
  Index other;  // The nearer of those two.
  std::array<double, 2> place, velocity;
  bool on_one_track;
};

class SensorPairs {
 public:
  SensorPairs(const Observations& observations, const Paths& paths);

  // For a sample of the detections on paths, the pair with each other sensor of positions for which
  // `distance` is least. A bearing is paired only on its track.
  std::vector<SensorPair> List(Pairing pairing,
                               absl::FunctionRef<double(const SensorPair&)> distance) const;

 private:
  struct Leg {
    Index from, to;
    int path;
  };

  const Observations& observations_;
  std::vector<std::vector<Leg>> legs_;  // By sensor, and by their start.
  std::vector<double> longest_;         // By sensor.
  std::vector<std::pair<Index, int>> sample_;
};

}  // namespace hindsight::internal

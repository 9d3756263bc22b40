// A window in the form that the core works on: sorted, flat, and in one Cartesian frame.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/types.h"
#include "core/geometry/projection.h"
#include "hindsight/window.h"

namespace hindsight::internal {

struct ScanInfo {
  double time = 0;
  int step = 0;  // Counts distinct times.
  int sensor = 0;
  Index begin = 0;
  Index end = 0;
  Point origin{};
  Point velocity{};
  const std::string* time_label = nullptr;
};

struct SensorInfo {
  std::string name;
  bool polar = false;
  bool has_position = false;
  bool has_third_value = false;
  bool has_range_rate = false;
  bool needs_noise = false;  // Some detection has no covariance of its own.
};

// Points into the window that it was made from.
struct Observations {
  Frame frame = Frame::kCartesian;
  int dimensions = 2;
  Projection projection;
  std::vector<SensorInfo> sensors;  // By name.
  std::vector<ScanInfo> scans;      // By time, then sensor.
  std::vector<double> step_times;

  // One entry for each detection, by scan and then by place, so that the input's order is lost.
  std::vector<const Detection*> source;
  std::vector<std::int64_t> id;
  std::vector<int> scan_of;
  std::vector<Point> position;  // A box is its centre and size. An absent third value is NaN.

  // What a detector's score says against a false alarm. Empty if there are no scores.
  std::vector<double> score_log_odds;

  // Where an object is taken to be while its third coordinate has not been measured.
  double typical_height = 0;
  double height_spread = 1;

  Index size() const { return static_cast<Index>(position.size()); }
  int scan_count() const { return static_cast<int>(scans.size()); }
  const ScanInfo& ScanOf(Index detection) const { return scans[scan_of[detection]]; }
  double TimeOf(Index detection) const { return ScanOf(detection).time; }
  int SensorOf(Index detection) const { return ScanOf(detection).sensor; }
  int DimensionsOf(Index detection) const {
    return std::isnan(position[detection][2]) ? 2 : dimensions;
  }
  double HorizontalDistance(Index a, Index b) const {
    return std::sqrt(Square(position[a][0] - position[b][0]) +
                     Square(position[a][1] - position[b][1]));
  }
  bool SamePlace(Index a, Index b) const {
    return position[a][0] == position[b][0] && position[a][1] == position[b][1];
  }

  // The two values in which a clutter map is laid out; see Region.
  std::array<double, 2> MapValues(Index detection) const;
};

int CountDimensions(const Window& window);

// `window` must be valid. Gives up as soon as `interrupted` returns true.
std::optional<Observations> Observe(const Window& window, absl::FunctionRef<bool()> interrupted);

}  // namespace hindsight::internal

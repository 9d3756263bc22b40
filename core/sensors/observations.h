// A window in the form that the core works on: sorted, flat, and in one Cartesian frame.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/types.h"
#include "core/geometry/projection.h"
#include "core/motion/timeline.h"
#include "hindsight/window.h"

namespace hindsight::internal {

struct ScanInfo {
  // From the core's axes to the scan's own.
  std::array<double, 2> Turned(double x, double y) const {
    return {heading[0] * x - heading[1] * y, heading[1] * x + heading[0] * y};
  }

  // Puts the common motion back into a position.
  Point AsSeen(const Point& place) const {
    const auto [x, y] = Turned(place[0], place[1]);
    return {x + shift[0], y + shift[1], place[2], place[3]};
  }

  double time = 0;
  int step = 0;  // Counts distinct times.
  int sensor = 0;
  Index begin = 0;
  Index end = 0;
  Point origin{};
  Point velocity{};
  const std::string* time_label = nullptr;

  // The motion common to the scan, which has been taken out of its positions: the cosine and sine
  // of a turn, and then a shift.
  std::array<double, 2> heading = {1, 0};
  std::array<double, 2> shift{};
};

struct SensorInfo {
  bool polar() const { return measurement == Measurement::kPolar; }
  bool bearing() const { return measurement == Measurement::kBearing; }

  std::string name;
  Measurement measurement = Measurement::kPosition;
  bool has_detections = false;
  bool has_position = false;
  bool has_height = false;  // As z or an altitude.
  bool has_elevation = false;
  bool has_range_rate = false;
  bool has_velocity = false;
  bool has_score = false;
  bool has_attributes = false;  // A label, a size or an embedding.
  bool has_covariance = false;
  bool needs_noise = false;  // Some detection has no covariance of its own.

  // Of reported velocities: whether any is exactly 0, and the least speed of the others.
  bool reports_rest = false;
  double least_speed = kInfinity;

  // Bearings: how far off objects tend to be, and the standard deviation of that.
  double typical_range = 0;
  double range_spread = 0;
};

// What a detection says beyond its position. An absent number is NaN.
struct Details {
  Vector3 velocity = {kAbsent, kAbsent, kAbsent};  // Along the core's axes.
  double range_rate = kAbsent;
  double score = kAbsent;
  double score_log_odds = 0;  // The score at face value.

  // Of each further value among all of the window's; see background.h.
  std::array<float, 2> log_position_density{};
  float log_rate_density = 0;
  float log_velocity_density = 0;

  float covered = 0;  // Of a box; see overlap.h.

  // Places in the Catalogue.
  int class_code = kNone;
  int identity_code = kNone;
  int size_row = kNone;
  int embedding_row = kNone;

  // Where several returns were grouped: the places of the others' ids in Observations::members, and
  // the sum of the squared distances of all of them from their centre.
  int first_member = 0;
  int members = 0;
  double scatter = 0;
};

struct Catalogue;
class RunControl;

// Points into the window that it was made from.
struct Observations {
  Frame frame = Frame::kCartesian;
  int dimensions = 2;
  Projection projection;
  std::vector<SensorInfo> sensors;  // By name.
  std::vector<ScanInfo> scans;      // By time, then sensor.
  Timeline timeline;

  // One entry for each detection, by scan and then by place, so that the input's order is lost.
  std::vector<const Detection*> source;
  std::vector<std::int64_t> id;
  std::vector<int> scan_of;
  std::vector<Details> details;  // Empty if there are only planar positions.

  // A box is its centre and size, and a bearing a point at its sensor's typical range. An absent
  // third value is NaN.
  std::vector<Point> position;

  std::shared_ptr<const std::vector<std::int64_t>> members;
  std::shared_ptr<const Catalogue> catalogue;  // Null if detections carry no attributes.

  // Where an object is taken to be while its third coordinate has not been measured.
  double typical_height = 0;
  double height_spread = 1;

  // A box's y is this share of its height below its centre.
  double anchor_drop = 0;

  Index size() const { return static_cast<Index>(position.size()); }
  int scan_count() const { return static_cast<int>(scans.size()); }
  const ScanInfo& ScanOf(Index detection) const { return scans[scan_of[detection]]; }
  double TimeOf(Index detection) const { return ScanOf(detection).time; }
  int StepOf(Index detection) const { return ScanOf(detection).step; }
  int SensorOf(Index detection) const { return ScanOf(detection).sensor; }
  bool IsBearing(Index detection) const { return sensors[SensorOf(detection)].bearing(); }
  const Details& DetailsOf(Index detection) const {
    static constexpr Details kNothing;
    return details.empty() ? kNothing : details[detection];
  }
  std::span<const std::int64_t> MembersOf(Index detection) const {
    const Details& own = DetailsOf(detection);
    if (own.members == 0) return {};
    return std::span(*members).subspan(own.first_member, own.members);
  }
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

  // From the sensor to the detection.
  Vector3 LineOfSight(Index detection) const;

  // The two values in which a clutter map is laid out, which are the sensor's own; see Region.
  std::array<double, 2> SensorValues(Index detection) const;

  // Those in which a birth map is laid out, which are the window's.
  std::array<double, 2> FrameValues(Index detection) const;
};

int CountDimensions(const Window& window);

// `window` must be valid. Gives up as soon as `interrupted` returns true. It shares the work out if
// given a `run`.
std::optional<Observations> Observe(const Window& window, absl::FunctionRef<bool()> interrupted,
                                    RunControl* run = nullptr);

}  // namespace hindsight::internal

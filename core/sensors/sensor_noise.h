// What each detection measures in the Cartesian frame, and how well.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/lanes.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

using Square4 = std::array<Point, kMaxDimensions>;

struct Noise {
  int rows = 2;  // The values of the position that are known.
  bool bearing = false;
  bool slant = false;  // See LacksItsAltitude().

  // Whether a vague prediction lowers a detection's score. Not so under the paper's objective.
  bool counts_volume = false;

  double largest_variance = 0;     // Horizontally, or a bound on it.
  double log_volume = 0;           // log √det(2π R), over all that is measured.
  double log_velocity_volume = 0;  // The part of that from velocities and range rates.
  Square4 covariance{};            // R, of the position.
  Square4 whitening{};             // Lower triangular, with W R Wᵀ = I.

  // The axes of a reported velocity, and the variance of each.
  int velocity_rows = 0;
  double velocity_variance = 0;

  // The range rate as a measurement of velocity, whitened: rate ≈ rate_row · velocity.
  bool has_rate = false;
  Vector3 rate_row{};
  double rate = 0;

  std::array<double, 2> angle_sigmas{};  // Of a bearing, in radians.
  double clock_offset = 0;               // The detection was made this long before its time stamp.
};

// One scalar measurement with unit noise: value ≈ position · the object's + velocity · its
// velocity.
struct MeasurementRow {
  Point position{};
  Vector3 velocity{};
  double value = 0;
};

// A position of three values, a velocity of three, and a range rate.
inline constexpr int kMaxMeasurementRows = 7;

class MeasurementRows {
 public:
  MeasurementRows() {}  // NOLINT(modernize-use-equals-default): leaves the unused rows unwritten.
  MeasurementRow& Add() { return each_[count_++] = {}; }

  // Makes the rows so far measure where the object was this long ago.
  void Delay(double time) {
    for (std::size_t i = 0; i < count_ && time != 0; ++i) {
      for (int axis = 0; axis < 3; ++axis)
        each_[i].velocity[axis] = -time * each_[i].position[axis];
    }
  }

  std::span<MeasurementRow> all() { return {each_.data(), count_}; }

 private:
  union {
    std::array<MeasurementRow, kMaxMeasurementRows> each_;
  };
  std::size_t count_ = 0;
};

class SensorNoise {
 public:
  // `sensors` follows Observations::sensors. Unusable if `interrupted` returned true. It shares the
  // work out if given a `run`.
  SensorNoise(const Observations& observations, const std::vector<SensorModel>& sensors,
              const Model& model, absl::FunctionRef<bool()> interrupted, RunControl* run = nullptr);

  const Noise& operator[](Index detection) const { return table_[entry_of_[detection]].noise; }

  void Prefetch(Index detection) const { __builtin_prefetch(&entry_of_[detection]); }

  // A detection that is no bearing, as independent scalars.
  void AddPositionRows(Index detection, MeasurementRows& rows) const {
    const Noise& noise = (*this)[detection];
    const Point& z = observations_.position[detection];
    for (int i = 0; i < noise.rows; ++i) {
      const Point& row = noise.whitening[i];
      double value = 0;
      for (int j = 0; j <= i; ++j) value += row[j] * z[j];
      rows.Add() = {.position = row, .value = value};
    }
  }
  void AddVelocityRows(Index detection, MeasurementRows& rows) const;

  // Whether each measured value is of one axis alone, with a noise of its own. Outside images, that
  // of x and y must be the same too.
  bool separable() const { return separable_; }
  bool measures_velocity() const { return measures_velocity_; }
  double largest_size_variance() const { return largest_size_variance_; }  // Of a box's width.

 private:
  union Entry {
    Entry() {}  // NOLINT(modernize-use-equals-default): leaves its memory for any thread to touch.
    Noise noise;
  };

  const Observations& observations_;
  std::vector<Entry> table_;  // Detections with the same noise share an entry.
  std::vector<int> entry_of_;
  bool separable_ = true;
  bool measures_velocity_ = false;
  double largest_size_variance_ = 0;
};

// Whether the model has a velocity for reports to measure.
inline bool UsesReportedVelocity(const Model& model) {
  return model.motion.kind != Motion::kCustom && model.motion.kind != Motion::kRandomWalk &&
         model.likelihood == Likelihood::kKalman;
}

}  // namespace hindsight::internal

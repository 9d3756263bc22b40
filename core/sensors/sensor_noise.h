// The noise of each detection, in the Cartesian frame.
#pragma once

#include <array>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/sensors/observations.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// A polar detection is linearised about its own position. That makes it a linear measurement that
// is the same for every track, with no angle left to wrap.
struct Noise {
  using Square4 = std::array<Point, kMaxDimensions>;
  Square4 covariance{};     // R
  Square4 whitening{};      // Lower triangular, with W R Wᵀ = I.
  int rows = 2;             // The number of values measured.
  double largest_variance;  // Horizontally, or a bound on it.
  double log_volume;        // log √det(2π R), the range rate included.

  // The range rate as a measurement of velocity, whitened: rate ≈ rate_row · velocity.
  bool has_rate = false;
  std::array<double, 3> rate_row{};
  double rate = 0;

  // Whether a vague prediction lowers a detection's score. Not so under the paper's objective.
  bool counts_volume = false;
};

class SensorNoise {
 public:
  // `sensors` follows Observations::sensors. Unusable if `interrupted` returned true.
  SensorNoise(const Observations& observations, const std::vector<SensorModel>& sensors,
              const MotionModel& motion, absl::FunctionRef<bool()> interrupted);

  const Noise& operator[](Index detection) const { return table_[entry_of_[detection]]; }

  // Whether all noise is the same in every horizontal direction, and of position alone.
  bool isotropic() const { return isotropic_; }

 private:
  std::vector<Noise> table_;  // Detections with the same noise share an entry.
  std::vector<int> entry_of_;
  bool isotropic_ = true;
};

}  // namespace hindsight::internal

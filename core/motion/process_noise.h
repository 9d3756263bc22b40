// The covariance that white noise adds to one axis of a random walk, or of nearly constant velocity
// or acceleration.
#pragma once

#include <cmath>

#include "core/base/types.h"
#include "core/motion/timeline.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// Of position, velocity and acceleration, for noise of unit strength.
struct AxisCovariance {
  double pp = 0, pv = 0, vv = 0, pa = 0, va = 0, aa = 0;
};

// How many times the driving noise is integrated to give a position.
constexpr int OrderOf(Motion kind) {
  if (kind == Motion::kRandomWalk) return 1;
  return kind == Motion::kConstantAcceleration ? 3 : 2;
}

class WhiteNoise {
 public:
  WhiteNoise(const Timeline& timeline, int order, bool per_step)
      : timeline_(timeline), order_(order), per_step_(per_step) {}

  // Either way in time.
  [[gnu::always_inline]] AxisCovariance Between(int from_step, int to_step) const {
    const double step = timeline_.even_step();
    if (order_ != 2 || (per_step_ && step == 0)) return InGeneral(from_step, to_step);
    const double t = timeline_.Elapsed(from_step, to_step);
    const double span = std::abs(t);
    if (!per_step_) return {t * t * span * (1.0 / 3), t * span / 2, span};
    const double vv = span * step;
    return {vv * (t * t * (1.0 / 3) - Square(step) * (1.0 / 12)), vv * t / 2, vv};
  }

 private:
  AxisCovariance InGeneral(int from_step, int to_step) const;

  const Timeline& timeline_;
  int order_;
  bool per_step_;
};

// What one change of velocity of unit variance adds, if it comes at any moment of the time `t`.
inline AxisCovariance AbruptChangeWithin(double t) { return {t * t * (1.0 / 3), t / 2, 1}; }

}  // namespace hindsight::internal

// Motion along a circle at a constant rate.
#pragma once

#include <cmath>

#include "core/base/types.h"

namespace hindsight::internal {

// A turn at `rate` radians per unit of time, anticlockwise, that lasts for `elapsed`.
class CoordinatedTurn {
 public:
  CoordinatedTurn(double rate, double elapsed)
      : elapsed_(elapsed), sin_(std::sin(rate * elapsed)), cos_(std::cos(rate * elapsed)) {
    const double angle = rate * elapsed;
    if (std::abs(angle) < 1e-4) {
      ahead_ = elapsed;
      aside_ = elapsed * angle / 2;
      ahead_by_rate_ = -elapsed * elapsed * angle / 3;
      aside_by_rate_ = elapsed * elapsed / 2;
    } else {
      ahead_ = sin_ / rate;
      aside_ = (1 - cos_) / rate;
      ahead_by_rate_ = (elapsed * cos_ - ahead_) / rate;
      aside_by_rate_ = (elapsed * sin_ - aside_) / rate;
    }
  }

  Kinematics Apply(const Kinematics& k) const {
    return {k.x + ahead_ * k.vx - aside_ * k.vy, k.y + aside_ * k.vx + ahead_ * k.vy,
            cos_ * k.vx - sin_ * k.vy, sin_ * k.vx + cos_ * k.vy};
  }

  // The derivative of Apply() by the rate.
  Kinematics ByRate(const Kinematics& k) const {
    const Kinematics after = Apply(k);
    return {ahead_by_rate_ * k.vx - aside_by_rate_ * k.vy,
            aside_by_rate_ * k.vx + ahead_by_rate_ * k.vy, -elapsed_ * after.vy,
            elapsed_ * after.vx};
  }

 private:
  double elapsed_, sin_, cos_;
  double ahead_, aside_, ahead_by_rate_, aside_by_rate_;
};

}  // namespace hindsight::internal

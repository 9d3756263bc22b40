// The integrated Ornstein–Uhlenbeck process: a velocity that decays, as a dancer's or a crawling
// cell's does. It is nearly constant velocity over short times, and diffusion over long ones.
#pragma once

#include <cmath>

#include "core/motion/process_noise.h"

namespace hindsight::internal {

// What a step does to one axis: position += reach × velocity, and velocity ×= kept.
struct Coasting {
  double reach = 0, kept = 1;
  AxisCovariance smooth, sudden;  // Added by white noise, and by one abrupt change.
};

// Over a time `t`. The process is reversible, so a velocity decays backwards in time as well.
inline Coasting DecayOver(double t, double velocity_time) {
  const double span = std::abs(t);
  const double u = span / velocity_time + 1e-12;
  const double lost = -std::expm1(-u);
  const double mean_kept = lost / u;
  // The exact form cancels to nothing for a short step.
  const double spread =
      u < 1e-3 ? 1.0 / 3 - u / 4 : (u - lost - Square(lost) / 2) / (u * Square(u));
  const AxisCovariance sudden = {t * t * spread, t * Square(mean_kept) / 2,
                                 mean_kept * (1 - lost / 2)};
  return {t * mean_kept, 1 - lost, {span * sudden.pp, span * sudden.pv, span * sudden.vv}, sudden};
}

}  // namespace hindsight::internal

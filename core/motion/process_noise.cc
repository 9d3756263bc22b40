#include "core/motion/process_noise.h"

namespace hindsight::internal {

AxisCovariance WhiteNoise::InGeneral(int from_step, int to_step) const {
  if (!per_step_) {
    const double t = timeline_.Elapsed(from_step, to_step);
    const double span = std::abs(t);
    if (order_ == 1) return {span};
    const double t2 = t * t;
    return {span * t2 * t2 / 20, span * t2 * t / 8, span * t2 / 3,
            span * t2 / 6,       span * t / 2,      span};
  }
  AxisCovariance sum;
  const int stride = to_step > from_step ? 1 : -1;
  for (int step = from_step; step != to_step; step += stride) {
    // The effect, at the end, of noise held from `early` before it to `late` before it.
    const double early = timeline_.Elapsed(step, to_step);
    const double late = timeline_.Elapsed(step + stride, to_step);
    const double once = timeline_.Elapsed(step, step + stride);
    const double twice = once * (early + late) / 2;
    const double thrice = once * (early * early + early * late + late * late) / 6;
    const std::array<double, 5> effects = {thrice, twice, once, 0, 0};
    const double p = effects[3 - order_];
    const double v = effects[4 - order_];
    const double a = effects[5 - order_];
    sum = {sum.pp + p * p, sum.pv + p * v, sum.vv + v * v,
           sum.pa + p * a, sum.va + v * a, sum.aa + a * a};
  }
  return sum;
}

}  // namespace hindsight::internal

// Least squares for the sensors' offsets, from where they place the same object at the same time.
#pragma once

#include "core/estimation/estimate.h"
#include "core/estimation/sensor_pairs.h"

namespace hindsight::internal {

struct OffsetFit {
  int pairs = 0;
  double share_on_tracks = 1;  // Of the pairs that agree, those that are on one track already.
  double residual_sigmas = 0;  // By how much pairs still differ, over what the noise explains.
  double price = 0;
};

// Sets the offsets that the caller left free, with their uncertainty. A kind of offset (shift,
// range, azimuth, clock) is kept only if it pays its price. Priors hold at zero what the pairs
// cannot settle, such as a shift common to all sensors.
OffsetFit FitOffsets(const Setting& setting, const Estimate& estimate, Pairing pairing,
                     Model& model);

}  // namespace hindsight::internal

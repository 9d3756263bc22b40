// Several starts, raced on short slices, since the fitting loop only climbs.
#pragma once

#include "core/estimation/fitting_loop.h"

namespace hindsight::internal {

struct RaceResult {
  Estimate winner;              // On all of `slice`.
  std::vector<Estimate> field;  // Every start, as it stood after the first heat.
};

// `base` is what every start has in common: the given values, and the slice's grouping. A warm
// start runs alone unless it fails.
RaceResult RaceStarts(const Setting& setting, const std::shared_ptr<const Slice>& slice,
                      const Model& base, const Ladder& ladder, const Model* warm);

// Scans enough for this many detections of an object.
int ScansFor(const Observations& observations, const Ladder& ladder, int detections);

}  // namespace hindsight::internal

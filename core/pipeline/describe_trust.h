// Puts confidence into the caller's terms.
#pragma once

#include "core/estimation/auxiliary_bearings.h"
#include "core/posterior/confidence.h"
#include "hindsight/result.h"

namespace hindsight::internal {

// Gives each bearing of `result`, which describes `refined`, its own chance as its link's
// confidence.
void AddBearingLinks(const RefinedTracks& refined, Result& result);

// `result` must describe `paths`, with or without further bearings.
void AddConfidence(const Observations& observations, const Paths& paths,
                   const Confidence& confidence, RunControl& run, Result& result);

}  // namespace hindsight::internal

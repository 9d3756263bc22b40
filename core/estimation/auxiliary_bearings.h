// Bearings from one place, beside sensors that give positions.
//
// Such bearings cannot start or keep a track, and a camera reports many lasting things that the
// others do not. Left in the search, those would bend tracks towards themselves. So the tracks are
// found without them, and they then refine those tracks.
#pragma once

#include "core/estimation/view.h"
#include "core/filter/problem.h"

namespace hindsight::internal {

bool HasAuxiliaryBearings(const Observations& observations);

// Leaves out the sensors of bearings altogether, scans and all.
Observations WithoutBearings(const Observations& observations);

struct RefinedTracks {
  Model model;  // With the values of the sensors of bearings too.
  SharedObservations view;
  Paths paths;                  // In `view`, one for each that was given.
  std::vector<double> chances;  // By detection of `view`: that a bearing is of its track's object.
};

// `tracks` solve `problem`, which is of `all` without its bearings.
RefinedTracks RefineWithBearings(const SharedObservations& all, const Problem& problem,
                                 const Paths& tracks, RunControl& run);

}  // namespace hindsight::internal

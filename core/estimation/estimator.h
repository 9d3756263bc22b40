// Estimates what the caller's model leaves out.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/estimation/estimate.h"
#include "hindsight/options.h"

namespace hindsight::internal {

struct Estimation {
  Model model;  // Complete, even if the run was interrupted.
  bool cut_short = false;

  // False if the tracks explain the window no better than clutter does. Births are then made rare
  // enough to leave none, unless the caller gave them.
  bool beats_chance = true;

  std::vector<std::string> unsettled;

  // Of the estimate, and of there being no objects at all, in the part that was used to choose.
  double evidence = 0;
  double evidence_of_clutter = 0;

  // The whole window as the model groups it, and the last tracks that were found in that. Both are
  // empty if estimation got no further than a part.
  SharedObservations grouped;
  Paths paths;
};

struct EstimationRequest {
  const Model& given;
  const Model* warm_start = nullptr;
  std::uint64_t seed = 1;

  // Leaves out behaviours and the other additions, so that sizes compare with given ones.
  bool plain = false;

  // Called with each better account of the whole window.
  std::function<void(const Problem&, const Paths&)> on_tracks = [](const Problem&, const Paths&) {};
};

// Whether nothing that the window needs is unset. `given` must have its implied values.
bool IsComplete(const Observations& observations, const Model& given, RunControl& run);

// The window must hold a detection.
Estimation EstimateModel(const SharedObservations& observations, const EstimationRequest& request,
                         RunControl& run);

}  // namespace hindsight::internal

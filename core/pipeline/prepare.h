// From the caller's window and options to what the core works on.
#pragma once

#include <optional>
#include <vector>

#include "core/estimation/view.h"
#include "hindsight/options.h"

namespace hindsight::internal {

struct Prepared {
  SharedObservations observations;  // Those to search among.

  // The same with its auxiliary bearings, or null if it has none.
  SharedObservations with_bearings;

  std::vector<std::int64_t> weak;       // The ids of those below the least score.
  std::vector<std::int64_t> set_aside;  // Those, and the auxiliary bearings'.
};

// Unset if the run was interrupted.
std::optional<Prepared> Prepare(const Window& window, const Options& options, RunControl& run);

// Options::initial_tracks in a view. A return that is grouped with others stands for its group, and
// detections that the view lacks are passed over.
Paths InitialPaths(const Observations& view, const Options& options);

}  // namespace hindsight::internal

// The one way into the smoother.
#pragma once

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "hindsight/observer.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

// Returns INVALID_ARGUMENT for input that Smooth() refuses. The message starts with the field's
// path, such as "window.scans[3].detections[0].values[1]" or "options.model.motion.speed".
absl::Status Validate(const Window& window, const Options& options);

// Finds the most credible tracks in the window. Invalid input is the only failure: a run that is
// stopped, or out of time, returns the best tracks so far. `observer` may be null.
absl::StatusOr<Result> Smooth(const Window& window, const Options& options = {},
                              Observer* observer = nullptr);

// Makes `options` go on from a snapshot of an interrupted run of the same window.
void ResumeFrom(const Result& snapshot, Options& options);

}  // namespace hindsight

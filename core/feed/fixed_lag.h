// A fixed-lag smoother over a stream of scans. Each step smooths the scans that have not settled,
// with one lag's worth before them, starting from the last step's tracks and model. Most steps
// leave out all but the newest false alarms, which are most of the work in heavy clutter.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight::internal {

// The most scans and detections, counted together, that stay unsettled, whatever the lag.
inline constexpr std::int64_t kMaxUnsettledSize = 500'000;

struct HeldScan {
  Scan scan;  // Every detection has an id, but two may have the same.

  // For each detection: its track in the last step, or the track that it settled on. 0 is none.
  std::vector<std::int64_t> latest_tracks;
  std::vector<std::int64_t> settled_tracks;
};

// All that passes from one step to the next. Its size depends on the lag, not on the stream's age.
struct FixedLagState {
  Frame frame = Frame::kCartesian;
  std::vector<HeldScan> scans;  // In time order.

  // Everything before this time has settled.
  double settled_until = -std::numeric_limits<double>::infinity();
  std::int64_t next_track_id = 1;

  // See NaturalLag(). 0 until the data has shown it.
  double natural_lag = 0;

  // Unset means that the next step estimates it.
  std::optional<Model> model;

  // Whether that rests on tracks over a full history, and so is worth starting from.
  bool mature = false;

  // Scans and detections still to come before the model is estimated again.
  std::int64_t size_until_estimate = 0;

  // The newest scan's time when a step last took in all unsettled false alarms.
  double reviewed_at = 0;

  // The earliest scan added since the last step.
  double fresh_from = std::numeric_limits<double>::infinity();
};

struct FixedLagStep {
  Result settled;      // The points that have settled in this step.
  Result provisional;  // All later ones, with the model and the warnings.
  bool estimated = false;

  // The next step must settle up to here, to stay within kMaxUnsettledSize.
  double least_horizon = -std::numeric_limits<double>::infinity();
};

// Adds scans, none of them before `state.settled_until`, whose detections all have ids.
void AddScans(std::vector<Scan> scans, FixedLagState& state);

// INVALID_ARGUMENT if these scans cannot be in one window with those of the state.
absl::Status CheckFit(const std::vector<Scan>& scans, const FixedLagState& state,
                      const Options& options);

using WindowSmoother = std::function<absl::StatusOr<Result>(const Window&, const Options&)>;

// Smooths, and settles all before `horizon`. No scan before that may be added afterwards. A track
// keeps the id under which its last detections settled. On failure the state is unchanged.
absl::StatusOr<FixedLagStep> AdvanceFixedLag(double horizon, const Options& options,
                                             const WindowSmoother& smooth, FixedLagState& state);

}  // namespace hindsight::internal

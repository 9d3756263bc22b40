#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "hindsight/smooth.h"

namespace hindsight::server {

using SmoothFunction =
    std::function<absl::StatusOr<Result>(const Window&, const Options&, Observer*)>;

// The cores that this process may use, within its container's quota.
int CountUsableCores();

struct WorkerOptions {
  // How many windows run at once. With 0, the server only takes calls.
  int workers = CountUsableCores();

  // The threads that running windows share.
  int threads = CountUsableCores();

  // A window fails once this many workers have died under it.
  int max_attempts = 5;

  // The least time between two snapshots of a run. The first comes after an eighth of it.
  double checkpoint_seconds = 0;

  SmoothFunction smooth = Smooth;

  // A window whose result is larger than this fails.
  std::int64_t max_result_bytes = std::int64_t{4} << 30;
};

// Lowers a run's threads and time limit to what the server allows.
inline void FitToServer(const WorkerOptions& server, double max_run_seconds, Options& options) {
  options.threads =
      options.threads == 0 ? server.threads : std::min(options.threads, server.threads);
  if (options.time_limit_seconds.value_or(kDefaultTimeLimitSeconds) > max_run_seconds) {
    options.time_limit_seconds = max_run_seconds;
  }
}

}  // namespace hindsight::server

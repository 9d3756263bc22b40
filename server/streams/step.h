// One step of a stream's fixed-lag smoother: from what is stored to what is stored next. It keeps
// nothing in between, so any server can make the next.
#pragma once

#include <stop_token>

#include "server/backend/stream_store.h"
#include "server/workers/worker_options.h"

namespace hindsight::server {

struct StepContext {
  StreamStore& store;
  const WorkerOptions& options;
  double max_run_seconds;
  std::stop_token shutdown;
};

// Takes in the whole backlog. ABORTED means that another step, a reset or a shutdown came first.
absl::Status StepStream(const StepContext& context, const StreamRecord& stream);

}  // namespace hindsight::server

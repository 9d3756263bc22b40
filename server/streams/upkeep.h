// What time alone does to streams.
#pragma once

#include "server/backend/backend.h"
#include "server/telemetry/metrics.h"

namespace hindsight::server {

// Closes the streams whose other senders have fallen silent, applies retention, and sets the
// gauges. Settled points go at the greatest age or, once room is short, at the least. A stream that
// nobody has sent to for the greatest age is reset.
absl::Status KeepUpStreams(StreamStore& store, const Retention& retention, double share,
                           const Usage& usage, Metrics& metrics);

}  // namespace hindsight::server

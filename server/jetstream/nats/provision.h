#pragma once

#include "absl/status/status.h"
#include "server/jetstream/jetstream_options.h"
#include "server/jetstream/nats/connection.h"

namespace hindsight::server::jetstream {

// Creates the streams and consumers that are missing. Streams that exist keep their settings, so
// that operators can move, limit and scale them. FAILED_PRECONDITION if one is not ours to use.
absl::Status Provision(Connection& nats, const Names& names, const JetStreamOptions& options);

}  // namespace hindsight::server::jetstream

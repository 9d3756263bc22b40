// The distributed back end: any number of servers share the streams of one NATS cluster.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/backend/backend.h"
#include "server/jetstream/jetstream_options.h"

namespace hindsight::server {

// Fails only for options or streams that cannot be right. If NATS is out of reach, calls fail with
// UNAVAILABLE until a call of Measure() finds it.
absl::StatusOr<std::unique_ptr<Backend>> OpenJetStream(const JetStreamOptions& options);

}  // namespace hindsight::server

// From our options to those of libnats.
#pragma once

#include <chrono>

#include "absl/status/status.h"
#include "server/jetstream/jetstream_options.h"
#include "server/jetstream/nats/handles.h"

namespace hindsight::server::jetstream {

// The longest wait for any answer from NATS.
inline constexpr std::chrono::milliseconds kRequestTimeout(5000);

// Reads the files. An error names the flag at fault, and never repeats a secret.
absl::Status PrepareToConnect(const JetStreamOptions& options, OptionsHandle& prepared);

}  // namespace hindsight::server::jetstream

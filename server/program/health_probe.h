#pragma once

#include "absl/status/status.h"
#include "server/server_options.h"

namespace hindsight::server {

// OK if the server that was started on this machine with these options passes this check.
absl::Status ProbeHealth(const ServerOptions& options, const std::string& probe);

}  // namespace hindsight::server

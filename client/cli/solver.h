// Tracks a window, in this process or on a server.
#pragma once

#include <optional>

#include "client/cli/job_flags.h"
#include "hindsight/client/client.h"
#include "hindsight/result.h"

namespace hindsight::cli {

// Shows progress. At Ctrl-C, returns the best tracks so far. A job that starts after Ctrl-C has its
// time limit cut to a second instead, so that rows already read still get tracks.
Result Solve(Job& job, const JobFlags& flags, const std::optional<Client>& server);

}  // namespace hindsight::cli

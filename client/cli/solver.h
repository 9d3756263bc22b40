// Tracks a window, in this process or on a server.
#pragma once

#include <optional>

#include "client/cli/job_flags.h"
#include "hindsight/client/client.h"
#include "hindsight/result.h"

namespace hindsight::cli {

// Shows progress. After Ctrl-C, returns the best tracks so far.
Result Solve(const Job& job, const JobFlags& flags, const std::optional<Client>& server);

}  // namespace hindsight::cli

// Tracks a long file or a live stream window by window.
#pragma once

#include <optional>

#include "client/cli/job_flags.h"
#include "client/cli/output.h"
#include "client/cli/window_slicer.h"
#include "hindsight/client/client.h"

namespace hindsight::cli {

inline constexpr double kDefaultOverlapShare = 1.0 / 3;

// Writes each point once, under ids that last from window to window, and commits the output.
void TrackInWindows(const WindowShape& shape, const JobFlags& flags,
                    const std::optional<Client>& server, Output& output);

}  // namespace hindsight::cli

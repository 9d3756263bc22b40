// The page that shows a window and its tracks. It is one file, and needs nothing else.
#pragma once

#include <optional>
#include <string>

#include "client/viewer/background.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight::viewer {

// The window must have passed Validate().
std::string ReportPage(const std::string& title, const Window& window, const Result& result,
                       const Backgrounds& backgrounds);

// A page without tracks, which keeps asking its server for "status.json" and, whenever the revision
// there changes, for "tracks.json".
std::string LivePage(const std::string& title, const Window& window,
                     const Backgrounds& backgrounds);

// The same for a streamed feed, whose "tracks.json" holds a FeedData(). Without scans, it only
// waits for the first revision, and then loads itself again.
std::string FeedPage(const std::string& title, const Window& window,
                     const Backgrounds& backgrounds);

// The recent scans, and their tracks: settled before this time, and provisional from it on.
std::string FeedData(const Window& window, const Result& result,
                     std::optional<double> settled_until);

}  // namespace hindsight::viewer

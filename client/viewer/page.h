// The page that shows a window and its tracks. It is one file, and needs nothing else.
#pragma once

#include <string>

#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight::viewer {

// The window must have passed Validate().
std::string ReportPage(const std::string& title, const Window& window, const Result& result);

// A page without tracks, which keeps asking its server for "status.json" and, whenever the revision
// there changes, for "tracks.json".
std::string LivePage(const std::string& title, const Window& window);

}  // namespace hindsight::viewer

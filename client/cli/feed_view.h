// `hindsight view --feed`.
#pragma once

#include <string>

#include "client/viewer/background.h"
#include "client/viewer/page_server.h"
#include "hindsight/client/client.h"

namespace hindsight::cli {

// Serves the feed's recent scans and tracks until Ctrl-C. The feed need not exist yet.
void ViewFeed(const Client& server, const std::string& feed, const viewer::Backgrounds& backgrounds,
              viewer::PageServer& pages);

}  // namespace hindsight::cli

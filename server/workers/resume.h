#pragma once

#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/v1/tracking_service.pb.h"
#include "hindsight/window.h"

namespace hindsight::server {

// The options with which an interrupted run goes on from its checkpoint.
Options ResumedOptions(const Window& window, const Options& submitted, const Result& checkpoint,
                       const v1::Progress& spent);

}  // namespace hindsight::server

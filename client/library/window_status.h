#pragma once

#include "hindsight/client/window_status.h"
#include "hindsight/v1/tracking_service.pb.h"

namespace hindsight {

WindowStatus ReadStatus(const v1::WindowStatus& from);

}  // namespace hindsight

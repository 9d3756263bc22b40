#pragma once

#include "hindsight/client/feed.h"
#include "hindsight/v1/feed_service.pb.h"

namespace hindsight {

FeedStatus ReadStatus(const v1::FeedStatus& from);

}  // namespace hindsight

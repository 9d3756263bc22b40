#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "google/protobuf/message.h"

namespace hindsight::server {

// About the memory that these bytes take once they are parsed as `type`, found without parsing
// them. It stops counting above `limit`. Unset if they are not well formed.
std::optional<std::int64_t> ParsedSize(std::string_view bytes,
                                       const google::protobuf::Descriptor& type,
                                       std::int64_t limit);

}  // namespace hindsight::server

// The AIS messages that give a ship's position (ITU-R M.1371).
#pragma once

#include <optional>
#include <string_view>

#include "hindsight/window.h"

namespace hindsight::formats {

// `payload` is in the six-bit characters of a sentence. Unset unless it is of class A (types 1 to
// 3) or class B (18 and 19). The values are empty if the position is not available. Throws Unusable
// if the message is damaged.
std::optional<Detection> DecodeAisPosition(std::string_view payload);

}  // namespace hindsight::formats

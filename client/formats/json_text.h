// Values as JSON text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/str_join.h"
#include "client/formats/track_fields.h"

namespace hindsight::formats {

// Has no '<', so that it is safe inside a page's script element too.
std::string JsonString(const std::string& text);

// Each is null if unset, and a number also if it is not finite. Unset digits keep it exact.
std::string JsonNumber(std::optional<double> value, std::optional<int> digits = kEstimateDigits);
std::string JsonId(std::optional<std::int64_t> id);

template <typename Items, typename ToJson>
std::string JsonArray(const Items& items, ToJson to_json) {
  const auto append = [&](std::string* json, const auto& item) { *json += to_json(item); };
  return "[" + absl::StrJoin(items, ",", append) + "]";
}

}  // namespace hindsight::formats

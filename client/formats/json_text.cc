#include "client/formats/json_text.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "client/formats/number.h"

namespace hindsight::formats {

std::string JsonString(const std::string& text) {
  std::string json = "\"";
  for (const unsigned char c : text) {
    if (c < ' ' || c == '"' || c == '\\' || c == '<') {
      absl::StrAppend(&json, "\\u", absl::Hex(c, absl::kZeroPad4));
    } else {
      json += c;
    }
  }
  return json + "\"";
}

std::string JsonNumber(std::optional<double> value, std::optional<int> digits) {
  if (!value || !std::isfinite(*value)) return "null";
  std::string json;
  AppendNumber(json, *value, digits);
  return json;
}

std::string JsonId(std::optional<std::int64_t> id) { return id ? absl::StrCat(*id) : "null"; }

}  // namespace hindsight::formats

#pragma once

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/stubs/common.h"

namespace hindsight {

// A server cannot parse a message whose text is not UTF-8, and so could not name the field.
inline absl::Status CheckUtf8(const std::string& text, const std::string& field) {
  if (google::protobuf::internal::IsStructurallyValidUTF8(text)) return absl::OkStatus();
  return absl::InvalidArgumentError(field + ": must be UTF-8");
}

}  // namespace hindsight

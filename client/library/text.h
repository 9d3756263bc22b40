#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/stubs/common.h"
#include "hindsight/window.h"

namespace hindsight {

// A server cannot parse a message whose text is not UTF-8, and so could not name the field.
inline absl::Status CheckUtf8(const std::string& text, const std::string& field) {
  if (google::protobuf::internal::IsStructurallyValidUTF8(text)) return absl::OkStatus();
  return absl::InvalidArgumentError(field + ": must be UTF-8");
}

inline absl::Status CheckScanTexts(const Window& window) {
  for (std::size_t index = 0; index < window.scans.size(); ++index) {
    absl::Status status = CheckUtf8(window.scans[index].sensor, "sensor");
    status.Update(CheckUtf8(window.scans[index].time_label, "time_label"));
    if (status.ok()) continue;
    return absl::InvalidArgumentError(absl::StrCat("window.scans[", index, "].", status.message()));
  }
  return absl::OkStatus();
}

}  // namespace hindsight

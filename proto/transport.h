// What client and server both need to set up a connection.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace hindsight::proto {

// True if HOST:PORT, or a "unix:" path, can be reached from this machine only.
bool IsLoopback(std::string_view address);

// Reads a key, a certificate or tokens. An empty path gives an empty string.
absl::StatusOr<std::string> ReadCredentialFile(const std::string& path);

// A random id for a window.
std::string NewWindowId();

}  // namespace hindsight::proto

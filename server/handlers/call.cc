#include "server/handlers/call.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server {

absl::StatusOr<Key> Call::KeyOf(const std::string& name, const char* field) const {
  HINDSIGHT_RETURN_IF_ERROR(CheckName(name, field));
  return Key{caller.owner, name};
}

absl::Status Call::CheckAlive() const {
  if (resources.shutting_down) return absl::UnavailableError("the server is shutting down");
  if (context.IsCancelled()) return absl::CancelledError("the caller hung up");
  return absl::OkStatus();
}

absl::Status UploadsBusy(const Limits& limits, const Caller& caller) {
  return Busy(absl::StrCat("too much is being uploaded at once: the limit is ",
                           limits.max_upload_bytes, " bytes",
                           NameLimit("--max-upload-bytes", caller.share)));
}

absl::Status CheckName(const std::string& name, const char* field) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
  };
  if (!name.empty() && name.size() <= kMaxNameBytes && absl::ascii_isalnum(name.front()) &&
      std::ranges::all_of(name, allowed)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat(field, ": must be 1 to ", kMaxNameBytes,
                   " letters, digits, '-', '_' or '.', and start with a letter or a digit"));
}

}  // namespace hindsight::server

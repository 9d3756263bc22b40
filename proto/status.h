// Errors, and the metadata that client and server agree on.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "grpcpp/support/status.h"

namespace hindsight::proto {

inline constexpr char kAuthorizationHeader[] = "authorization";
inline constexpr char kBearerPrefix[] = "Bearer ";

// Sent as soon as a watch is accepted.
inline constexpr char kWatchingHeader[] = "hindsight-watching";

// Set on a refusal that waiting can lift.
inline constexpr char kRetryAfterTrailer[] = "hindsight-retry-after-ms";

// The two libraries share their codes.
inline absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

inline grpc::Status ToGrpc(const absl::Status& status) {
  // The message travels in a header, and clients refuse headers above 8 kB after escaping.
  constexpr std::size_t kMaxMessageBytes = 2000;
  return {static_cast<grpc::StatusCode>(status.code()),
          absl::StrCat(status.message().substr(0, kMaxMessageBytes))};
}

}  // namespace hindsight::proto

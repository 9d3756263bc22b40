#include "server/handlers/service.h"

#include "proto/status.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

constexpr char kRetryAfterMilliseconds[] = "100";

// A caller's own mistakes, and waits that it is told to make, need no operator.
LogLevel LevelOf(const absl::Status& status) {
  if (absl::IsInternal(status) || absl::IsDataLoss(status)) return LogLevel::kError;
  const bool refused = absl::IsResourceExhausted(status) && !IsBusy(status);
  return refused || absl::IsUnauthenticated(status) ? LogLevel::kWarning : LogLevel::kDebug;
}

}  // namespace

grpc::Status Service::Serve(const char* method, grpc::ServerContext& context, Handler handler) {
  const auto start = std::chrono::steady_clock::now();
  const absl::Status status = Dispatch(context, handler);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  resources_.metrics.CountCall(method, status.code(), elapsed.count());
  if (status.ok()) return grpc::Status::OK;
  if (IsBusy(status) || absl::IsUnavailable(status))
    context.AddTrailingMetadata(proto::kRetryAfterTrailer, kRetryAfterMilliseconds);
  Log(LevelOf(status), "call failed",
      {{"method", method},
       {"peer", context.peer()},
       {"code", absl::StatusCodeToString(status.code())},
       {"error", status}});
  return proto::ToGrpc(status);
}

absl::Status Service::Dispatch(grpc::ServerContext& context, Handler handler) {
  try {
    HINDSIGHT_ASSIGN_OR_RETURN(std::string owner, authenticator_.Identify(context));
    return handler({resources_, context, std::move(owner)});
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server is out of memory");
  }
}

}  // namespace hindsight::server

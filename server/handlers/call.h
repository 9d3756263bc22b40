// What a handler works with.
#pragma once

#include <atomic>
#include <string>

#include "absl/status/statusor.h"
#include "grpcpp/server_context.h"
#include "server/backend/backend.h"
#include "server/handlers/limits.h"
#include "server/handlers/quota.h"
#include "server/handlers/stalls.h"
#include "server/handlers/tracks_reader.h"
#include "server/telemetry/metrics.h"

namespace hindsight::server {

// Shared by all calls.
struct Resources {
  Resources(Backend& store, const Limits& bounds, const Retention& keeping, Metrics& figures)
      : backend(store), limits(bounds), retention(keeping), metrics(figures) {}

  Backend& backend;
  const Limits limits;
  const Retention retention;
  Metrics& metrics;
  TracksReader tracks{backend};
  Quota watchers{limits.max_watchers};
  Quota calls{limits.max_calls()};
  Quota upload_bytes{limits.max_upload_bytes, Quota::Overdraft::kOneCall};
  Stalls stalls;
  std::atomic<bool> shutting_down = false;
};

// One authenticated call.
struct Call {
  // The key of one of the caller's windows or feeds. `field` names it in errors.
  absl::StatusOr<Key> KeyOf(const std::string& name, const char* field = "window_id") const;

  // Fails once the caller has hung up or the server is shutting down.
  absl::Status CheckAlive() const;

  Resources& resources;
  grpc::ServerContext& context;
  Caller caller;
  Quota::Lease& memory;  // Of `resources.upload_bytes`.
};

absl::Status UploadsBusy(const Limits& limits, const Caller& caller);

// Ids and feed names are kept to characters that are safe in any key, subject or log.
absl::Status CheckName(const std::string& name, const char* field);

}  // namespace hindsight::server

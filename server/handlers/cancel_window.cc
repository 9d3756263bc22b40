#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/handlers.h"

namespace hindsight::server::handlers {

absl::Status CancelWindow(const Call& call, const v1::CancelWindowRequest& request,
                          v1::WindowStatus& response) {
  Backend& backend = call.resources.backend;
  HINDSIGHT_ASSIGN_OR_RETURN(const Key key, call.KeyOf(request.window_id()));
  Subscription changes(backend.changes(), Changes::WindowTopic(key.owner, key.name));
  HINDSIGHT_ASSIGN_OR_RETURN(const bool ended_now, backend.RequestCancel(key));

  // The short wait lets a caller fetch the final tracks straight afterwards.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  while (true) {
    HINDSIGHT_ASSIGN_OR_RETURN(const WindowRecord window, backend.Get(key));
    response = window.status();
    if (HasEnded(window) || std::chrono::steady_clock::now() >= deadline) break;
    changes.Wait(std::chrono::milliseconds(100));
  }
  if (ended_now) call.resources.metrics.CountEnd(response);
  return absl::OkStatus();
}

}  // namespace hindsight::server::handlers

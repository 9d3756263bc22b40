#include "proto/status_macros.h"
#include "server/handlers/handlers.h"

namespace hindsight::server::handlers {

absl::Status QueryProgress(const Call& call, const v1::QueryProgressRequest& request,
                           v1::WindowStatus& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key key, call.KeyOf(request.window_id()));
  HINDSIGHT_ASSIGN_OR_RETURN(const WindowRecord window, call.resources.backend.Get(key));
  response = window.status();
  return absl::OkStatus();
}

}  // namespace hindsight::server::handlers

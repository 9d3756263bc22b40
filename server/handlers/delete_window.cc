#include "proto/status_macros.h"
#include "server/handlers/handlers.h"
#include "server/telemetry/log.h"

namespace hindsight::server::handlers {

absl::Status DeleteWindow(const Call& call, const v1::DeleteWindowRequest& request,
                          google::protobuf::Empty& /*response*/) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key key, call.KeyOf(request.window_id()));
  HINDSIGHT_RETURN_IF_ERROR(call.resources.backend.Delete(key));
  Log(LogLevel::kInfo, "window deleted", {{"window", key.name}, {"caller", key.owner}});
  return absl::OkStatus();
}

}  // namespace hindsight::server::handlers

#include "proto/status_macros.h"
#include "server/backend/encoding.h"
#include "server/handlers/handlers.h"
#include "server/handlers/page_token.h"

namespace hindsight::server::handlers {

absl::Status FetchDetections(const Call& call, const v1::FetchDetectionsRequest& request,
                             v1::FetchDetectionsResponse& response) {
  Backend& backend = call.resources.backend;
  HINDSIGHT_ASSIGN_OR_RETURN(const Key key, call.KeyOf(request.window_id()));
  HINDSIGHT_ASSIGN_OR_RETURN(const WindowRecord window, backend.Get(key));
  int index = 0;
  if (!request.page_token().empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const auto token, ReadPageToken(request.page_token(), 2));
    if (token[0] != window.serial() || token[1] >= window.input_parts()) return BadPageToken();
    index = static_cast<int>(token[1]);
  }
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, backend.ReadInputPart(window, index));
  v1::UploadWindowRequest part;
  HINDSIGHT_RETURN_IF_ERROR(ParseStored(bytes, part));
  response.mutable_window()->Swap(part.mutable_window());
  response.set_continues_scan(part.continues_scan());
  if (!part.last()) response.set_next_page_token(MakePageToken({window.serial(), index + 1}));
  return absl::OkStatus();
}

}  // namespace hindsight::server::handlers

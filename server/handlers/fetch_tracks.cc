#include <limits>

#include "proto/status_macros.h"
#include "server/handlers/handlers.h"
#include "server/handlers/page_token.h"

namespace hindsight::server::handlers {

namespace {

absl::Status FetchPage(const Call& call, const WindowRecord& window, std::int64_t revision,
                       int index, v1::FetchTracksResponse& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(
      const WindowRecord source,
      call.resources.tracks.Read(window, revision, index, *response.mutable_result()));
  *response.mutable_status() = source.status();
  if (index + 1 < source.result_pages()) {
    response.set_next_page_token(MakePageToken({window.serial(), revision, index + 1}));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status FetchTracks(const Call& call, const v1::FetchTracksRequest& request,
                         v1::FetchTracksResponse& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key key, call.KeyOf(request.window_id()));
  // A first page is read again if its revision is replaced under our hands.
  while (request.page_token().empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const WindowRecord window, call.resources.backend.Get(key));
    absl::Status status = FetchPage(call, window, window.status().revision(), 0, response);
    if (!absl::IsAborted(status)) return status;
    HINDSIGHT_RETURN_IF_ERROR(call.CheckAlive());
  }
  HINDSIGHT_ASSIGN_OR_RETURN(const auto token, ReadPageToken(request.page_token(), 3));
  const auto [serial, revision, index] = std::tie(token[0], token[1], token[2]);
  HINDSIGHT_ASSIGN_OR_RETURN(const WindowRecord window, call.resources.backend.Get(key));
  if (serial != window.serial() || index > std::numeric_limits<int>::max()) return BadPageToken();
  return FetchPage(call, window, revision, static_cast<int>(index), response);
}

}  // namespace hindsight::server::handlers

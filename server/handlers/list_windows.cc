#include <algorithm>
#include <limits>

#include "proto/status_macros.h"
#include "server/handlers/handlers.h"
#include "server/handlers/page_token.h"

namespace hindsight::server::handlers {

absl::Status ListWindows(const Call& call, const v1::ListWindowsRequest& request,
                         v1::ListWindowsResponse& response) {
  constexpr int kDefaultPageSize = 100;
  constexpr int kMaxPageSize = 1000;
  if (request.page_size() < 0) return absl::InvalidArgumentError("page_size: must not be negative");
  if (!v1::WindowState_IsValid(request.state()))
    return absl::InvalidArgumentError("state: unknown value");
  if (!request.feed().empty()) HINDSIGHT_RETURN_IF_ERROR(CheckName(request.feed(), "feed"));
  const int page_size =
      request.page_size() == 0 ? kDefaultPageSize : std::min(request.page_size(), kMaxPageSize);
  ListQuery query{.owner = call.caller.owner,
                  .feed = request.feed(),
                  .state = request.state(),
                  .before_serial = std::numeric_limits<std::int64_t>::max(),
                  .limit = page_size + 1};
  if (!request.page_token().empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(const auto token, ReadPageToken(request.page_token(), 1));
    query.before_serial = token[0];
  }
  HINDSIGHT_ASSIGN_OR_RETURN(std::vector<WindowRecord> windows, call.resources.backend.List(query));
  if (std::ssize(windows) > page_size) {
    windows.pop_back();
    response.set_next_page_token(MakePageToken({windows.back().serial()}));
  }
  for (const WindowRecord& window : windows) *response.add_windows() = window.status();
  return absl::OkStatus();
}

}  // namespace hindsight::server::handlers

#include "client/library/retry.h"
#include "client/library/text.h"
#include "client/library/window_status.h"
#include "hindsight/client/client.h"
#include "proto/convert.h"
#include "proto/fields.h"

namespace hindsight {
namespace {

template <typename Request, typename Response, typename OnPage>
absl::Status FetchPages(Connection& connection, const std::string& window_id,
                        grpc::Status (v1::TrackingService::Stub::*method)(grpc::ClientContext*,
                                                                          const Request&,
                                                                          Response*),
                        const OnPage& on_page) {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(window_id, "window_id"));
  Request request;
  request.set_window_id(window_id);
  do {
    Response response;
    HINDSIGHT_RETURN_IF_ERROR(Call(connection, [&](grpc::ClientContext& context) {
      return (connection.stub().*method)(&context, request, &response);
    }));
    HINDSIGHT_RETURN_IF_ERROR(on_page(response));
    request.set_page_token(response.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Tracks> Client::Fetch(const std::string& window_id) const {
  constexpr int kMaxRestarts = 10;
  for (int restarts = 0;; ++restarts) {
    Tracks tracks;
    const absl::Status status =
        FetchPages(*connection_, window_id, &v1::TrackingService::Stub::FetchTracks,
                   [&](const v1::FetchTracksResponse& page) {
                     tracks.status = ReadStatus(page.status());
                     return proto::Append(page.result(), tracks.result);
                   });
    if (status.ok()) return tracks;
    if (!absl::IsAborted(status) || restarts == kMaxRestarts) return status;
  }
}

absl::StatusOr<Window> Client::FetchDetections(const std::string& window_id) const {
  Window window;
  HINDSIGHT_RETURN_IF_ERROR(
      FetchPages(*connection_, window_id, &v1::TrackingService::Stub::FetchDetections,
                 [&](const v1::FetchDetectionsResponse& page) {
                   return proto::Append(page.window(), page.continues_scan(), window);
                 }));
  return window;
}

}  // namespace hindsight

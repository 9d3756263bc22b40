// The calls that take one request and give one response.
#include "hindsight/client/client.h"

#include <algorithm>

#include "client/library/retry.h"
#include "client/library/text.h"
#include "client/library/window_status.h"
#include "proto/fields.h"
#include "proto/health.h"

namespace hindsight {
namespace {

template <typename Request>
absl::StatusOr<WindowStatus> CallForStatus(
    Connection& connection, const std::string& window_id,
    grpc::Status (v1::TrackingService::Stub::*method)(grpc::ClientContext*, const Request&,
                                                      v1::WindowStatus*)) {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(window_id, "window_id"));
  Request request;
  request.set_window_id(window_id);
  v1::WindowStatus response;
  HINDSIGHT_RETURN_IF_ERROR(Call(connection, [&](grpc::ClientContext& context) {
    return (connection.stub().*method)(&context, request, &response);
  }));
  return ReadStatus(response);
}

}  // namespace

Client::Client(std::shared_ptr<Connection> connection) : connection_(std::move(connection)) {}

absl::StatusOr<Client> Client::Create(const ClientOptions& options) {
  auto connection = Connection::Create(options);
  if (!connection.ok()) return connection.status();
  return Client(*std::move(connection));
}

absl::StatusOr<WindowStatus> Client::QueryProgress(const std::string& window_id) const {
  return CallForStatus(*connection_, window_id, &v1::TrackingService::Stub::QueryProgress);
}

absl::StatusOr<WindowStatus> Client::Cancel(const std::string& window_id) const {
  return CallForStatus(*connection_, window_id, &v1::TrackingService::Stub::CancelWindow);
}

absl::StatusOr<std::vector<WindowStatus>> Client::List(const ListOptions& options) const {
  constexpr std::int64_t kLargestPage = 1000;
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(options.feed, "feed"));
  v1::ListWindowsRequest request;
  request.set_feed(options.feed);
  if (options.state) request.set_state(proto::WriteEnum<v1::WindowState>(*options.state));
  std::vector<WindowStatus> windows;
  do {
    const std::int64_t wanted = options.limit ? *options.limit - std::ssize(windows) : kLargestPage;
    if (wanted <= 0) break;
    request.set_page_size(std::min(wanted, kLargestPage));
    v1::ListWindowsResponse response;
    HINDSIGHT_RETURN_IF_ERROR(Call(*connection_, [&](grpc::ClientContext& context) {
      return connection_->stub().ListWindows(&context, request, &response);
    }));
    for (const v1::WindowStatus& status : response.windows()) windows.push_back(ReadStatus(status));
    request.set_page_token(response.next_page_token());
  } while (!request.page_token().empty());
  return windows;
}

absl::Status Client::Delete(const std::string& window_id) const {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(window_id, "window_id"));
  v1::DeleteWindowRequest request;
  request.set_window_id(window_id);
  bool repeated = false;
  return Call(*connection_, [&](grpc::ClientContext& context) {
    google::protobuf::Empty response;
    const grpc::Status status = connection_->stub().DeleteWindow(&context, request, &response);
    // An attempt whose answer was lost may have done the work.
    const bool done_before = repeated && status.error_code() == grpc::NOT_FOUND;
    repeated = connection_->reached();
    return done_before ? grpc::Status::OK : status;
  });
}

absl::Status Client::CheckHealth() const {
  bool serving = false;
  HINDSIGHT_RETURN_IF_ERROR(Call(*connection_, [&](grpc::ClientContext& context) {
    return proto::CallHealthCheck(connection_->channel(), context, serving);
  }));
  if (serving) return absl::OkStatus();
  return absl::UnavailableError("the server at " + connection_->options().address +
                                " is not ready");
}

}  // namespace hindsight

// Authenticates each call, hands it to its handler, and records how it went.
#pragma once

#include "absl/functional/function_ref.h"
#include "server/access/authenticator.h"
#include "server/handlers/handlers.h"

// Overrides the RPC of that name with a call of the handler of that name.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HINDSIGHT_ROUTE(Name, Input, Output)                                               \
  grpc::Status Name(grpc::ServerContext* context, Input* input, Output* output) override { \
    return Serve(#Name, *context,                                                          \
                 [&](const Call& call) { return handlers::Name(call, *input, *output); }); \
  }
// NOLINTEND(bugprone-macro-parentheses)

namespace hindsight::server {

class Service final : public v1::TrackingService::Service {
 public:
  Service(Resources& resources, const Authenticator& authenticator)
      : resources_(resources), authenticator_(authenticator) {}

  HINDSIGHT_ROUTE(SubmitWindow, const v1::SubmitWindowRequest, v1::WindowStatus)
  HINDSIGHT_ROUTE(UploadWindow, grpc::ServerReader<v1::UploadWindowRequest>, v1::WindowStatus)
  HINDSIGHT_ROUTE(QueryProgress, const v1::QueryProgressRequest, v1::WindowStatus)
  HINDSIGHT_ROUTE(FetchTracks, const v1::FetchTracksRequest, v1::FetchTracksResponse)
  HINDSIGHT_ROUTE(FetchDetections, const v1::FetchDetectionsRequest, v1::FetchDetectionsResponse)
  HINDSIGHT_ROUTE(WatchTracks, const v1::WatchTracksRequest, handlers::UpdateWriter)
  HINDSIGHT_ROUTE(WatchFeed, const v1::WatchFeedRequest, handlers::UpdateWriter)
  HINDSIGHT_ROUTE(CancelWindow, const v1::CancelWindowRequest, v1::WindowStatus)
  HINDSIGHT_ROUTE(ListWindows, const v1::ListWindowsRequest, v1::ListWindowsResponse)
  HINDSIGHT_ROUTE(DeleteWindow, const v1::DeleteWindowRequest, google::protobuf::Empty)

 private:
  using Handler = absl::FunctionRef<absl::Status(const Call&)>;

  grpc::Status Serve(const char* method, grpc::ServerContext& context, Handler handler);
  absl::Status Dispatch(grpc::ServerContext& context, Handler handler);

  Resources& resources_;
  const Authenticator& authenticator_;
};

}  // namespace hindsight::server

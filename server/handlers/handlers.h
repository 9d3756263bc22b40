// One function for each RPC of tracking_service.proto, in the file of its name. UploadWindow is
// with SubmitWindow.
#pragma once

#include "absl/status/status.h"
#include "grpcpp/support/sync_stream.h"
#include "hindsight/v1/tracking_service.grpc.pb.h"
#include "server/handlers/call.h"
#include "server/handlers/request_reader.h"

namespace hindsight::server::handlers {

using UpdateWriter = grpc::ServerReaderWriter<v1::TracksUpdate, grpc::ByteBuffer>;

absl::Status SubmitWindow(const Call& call, const v1::SubmitWindowRequest& request,
                          v1::WindowStatus& response);
absl::Status UploadWindow(const Call& call, RequestReader& requests, v1::WindowStatus& response);
absl::Status QueryProgress(const Call& call, const v1::QueryProgressRequest& request,
                           v1::WindowStatus& response);
absl::Status FetchTracks(const Call& call, const v1::FetchTracksRequest& request,
                         v1::FetchTracksResponse& response);
absl::Status FetchDetections(const Call& call, const v1::FetchDetectionsRequest& request,
                             v1::FetchDetectionsResponse& response);
absl::Status WatchTracks(const Call& call, const v1::WatchTracksRequest& request,
                         UpdateWriter& writer);
absl::Status WatchFeed(const Call& call, const v1::WatchFeedRequest& request, UpdateWriter& writer);
absl::Status CancelWindow(const Call& call, const v1::CancelWindowRequest& request,
                          v1::WindowStatus& response);
absl::Status ListWindows(const Call& call, const v1::ListWindowsRequest& request,
                         v1::ListWindowsResponse& response);
absl::Status DeleteWindow(const Call& call, const v1::DeleteWindowRequest& request,
                          google::protobuf::Empty& response);

}  // namespace hindsight::server::handlers

// One function for each RPC, in the file of its name. UploadWindow is with SubmitWindow, and those
// that list, inspect and reset feeds are in manage_feeds.cc.
#pragma once

#include "absl/status/status.h"
#include "grpcpp/support/sync_stream.h"
#include "hindsight/v1/feed_service.grpc.pb.h"
#include "hindsight/v1/tracking_service.grpc.pb.h"
#include "server/handlers/call.h"
#include "server/handlers/request_reader.h"

namespace hindsight::server::handlers {

template <typename Message>
using Writer = grpc::ServerReaderWriter<Message, grpc::ByteBuffer>;
using UpdateWriter = Writer<v1::TracksUpdate>;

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

absl::Status SendScans(const Call& call, RequestReader& requests,
                       Writer<v1::SendScansResponse>& writer);
absl::Status ReadFeed(const Call& call, const v1::ReadFeedRequest& request,
                      Writer<v1::FeedUpdate>& writer);
absl::Status ListFeeds(const Call& call, const v1::ListFeedsRequest& request,
                       v1::ListFeedsResponse& response);
absl::Status InspectFeed(const Call& call, const v1::InspectFeedRequest& request,
                         v1::FeedStatus& response);
absl::Status ResetFeed(const Call& call, const v1::ResetFeedRequest& request,
                       v1::FeedStatus& response);

}  // namespace hindsight::server::handlers

#include "client/library/feed_status.h"

#include "client/library/retry.h"
#include "client/library/text.h"
#include "proto/convert.h"
#include "proto/fields.h"

namespace hindsight {
namespace {

template <typename Request>
absl::StatusOr<FeedStatus> CallForFeed(Connection& connection, const std::string& feed,
                                       grpc::Status (v1::FeedService::Stub::*method)(
                                           grpc::ClientContext*, const Request&, v1::FeedStatus*)) {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(feed, "feed"));
  Request request;
  request.set_feed(feed);
  v1::FeedStatus response;
  HINDSIGHT_RETURN_IF_ERROR(Call(connection, [&](grpc::ClientContext& context) {
    return (connection.feeds().*method)(&context, request, &response);
  }));
  return ReadStatus(response);
}

}  // namespace

FeedStatus ReadStatus(const v1::FeedStatus& from) {
  FeedStatus to;
  HINDSIGHT_READ(feed)
  HINDSIGHT_READ(window_count)
  HINDSIGHT_READ(open_track_count)
  HINDSIGHT_READ(next_track_id)
  HINDSIGHT_READ_IF_SET(newest_time)
  // A model of a newer server is no reason to fail a call.
  if (from.has_model() && !proto::Read(from.model(), "model", to.model.emplace()).ok()) {
    to.model.reset();
  }
  HINDSIGHT_READ(streamed)
  HINDSIGHT_READ_IF_SET(lag)
  HINDSIGHT_READ_IF_SET(tracked_until)
  HINDSIGHT_READ_IF_SET(settled_until)
  HINDSIGHT_READ(scan_count)
  HINDSIGHT_READ(detection_count)
  HINDSIGHT_READ(late_scans)
  HINDSIGHT_READ(mistimed_scans)
  HINDSIGHT_READ(refused_scans)
  HINDSIGHT_READ(backlog_scans)
  HINDSIGHT_READ(closed)
  HINDSIGHT_READ(finished)
  HINDSIGHT_READ(stored_bytes)
  to.warnings.assign(from.warnings().begin(), from.warnings().end());
  HINDSIGHT_READ(error)
  return to;
}

absl::StatusOr<FeedStatus> Client::InspectFeed(const std::string& feed) const {
  return CallForFeed(*connection_, feed, &v1::FeedService::Stub::InspectFeed);
}

absl::StatusOr<FeedStatus> Client::ResetFeed(const std::string& feed) const {
  return CallForFeed(*connection_, feed, &v1::FeedService::Stub::ResetFeed);
}

absl::StatusOr<std::vector<FeedStatus>> Client::ListFeeds() const {
  v1::ListFeedsRequest request;
  std::vector<FeedStatus> feeds;
  do {
    v1::ListFeedsResponse response;
    HINDSIGHT_RETURN_IF_ERROR(Call(*connection_, [&](grpc::ClientContext& context) {
      return connection_->feeds().ListFeeds(&context, request, &response);
    }));
    for (const v1::FeedStatus& status : response.feeds()) feeds.push_back(ReadStatus(status));
    request.set_page_token(response.next_page_token());
  } while (!request.page_token().empty());
  return feeds;
}

}  // namespace hindsight

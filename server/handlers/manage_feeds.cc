#include <limits>
#include <map>

#include "proto/convert.h"
#include "proto/scratch.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/handlers.h"
#include "server/streams/stream.h"
#include "server/telemetry/log.h"

namespace hindsight::server::handlers {
namespace {

absl::StatusOr<FeedState> LoadFeedState(Backend& backend, const Key& feed) {
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string bytes, backend.ReadFeedState(feed));
  return DecodeFeedState(bytes);
}

void DescribeFeedState(const FeedState& state, v1::FeedStatus& status) {
  status.set_open_track_count(std::ssize(state.tracks));
  status.set_next_track_id(state.next_track_id);
  if (state.span) status.set_newest_time(state.span->last);
  if (state.model) proto::Write(*state.model, *status.mutable_model());
}

// A window that ended afterwards would bring the tracks back.
absl::Status ResetFeedOfWindows(Backend& backend, const Key& feed, v1::FeedStatus& status) {
  for (const v1::WindowState state : {v1::WINDOW_STATE_QUEUED, v1::WINDOW_STATE_RUNNING}) {
    HINDSIGHT_ASSIGN_OR_RETURN(
        const auto open, backend.List({.owner = feed.owner,
                                       .feed = feed.name,
                                       .state = state,
                                       .before_serial = std::numeric_limits<std::int64_t>::max(),
                                       .limit = 1}));
    if (open.empty()) continue;
    return absl::FailedPreconditionError(absl::StrCat("feed: its window \"",
                                                      open[0].status().window_id(),
                                                      "\" has not ended; wait, or cancel it"));
  }
  const absl::StatusOr<FeedState> old = LoadFeedState(backend, feed);
  if (!old.ok() && !absl::IsDataLoss(old.status())) return old.status();
  const FeedState fresh{.next_track_id = old.ok() ? old->next_track_id : 1};
  DescribeFeedState(fresh, status);
  return backend.ReplaceFeedState(feed, EncodeFeedState(fresh));
}

}  // namespace

absl::Status ListFeeds(const Call& call, const v1::ListFeedsRequest& request,
                       v1::ListFeedsResponse& response) {
  constexpr int kFeedsPerPage = 500;
  const std::string& first = request.page_token();
  if (!first.empty()) HINDSIGHT_RETURN_IF_ERROR(CheckName(first, "page_token"));
  Backend& backend = call.resources.backend;
  HINDSIGHT_ASSIGN_OR_RETURN(const auto streams,
                             backend.streams().ListStreams({.owner = call.caller.owner}));
  HINDSIGHT_ASSIGN_OR_RETURN(const auto others,
                             backend.ListFeeds({call.caller.owner, first}, kFeedsPerPage + 1));
  std::map<std::string, v1::FeedStatus> feeds;
  for (const StreamRecord& stream : streams) {
    if (!stream.status().streamed() || stream.status().feed() < first) continue;
    (feeds[stream.status().feed()] = DescribeStream(stream)).clear_warnings();
  }
  for (const FeedOfWindows& feed : others) {
    feeds[feed.name].set_feed(feed.name);
    feeds[feed.name].set_window_count(feed.last_sequence);
  }
  for (auto& [name, status] : feeds) {
    if (response.feeds_size() == kFeedsPerPage) {
      response.set_next_page_token(name);
      break;
    }
    *response.add_feeds() = std::move(status);
  }
  return absl::OkStatus();
}

absl::Status InspectFeed(const Call& call, const v1::InspectFeedRequest& request,
                         v1::FeedStatus& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key feed, call.KeyOf(request.feed(), "feed"));
  Backend& backend = call.resources.backend;
  HINDSIGHT_ASSIGN_OR_RETURN(const StreamRecord stream, backend.streams().GetStream(feed));
  HINDSIGHT_ASSIGN_OR_RETURN(const std::int64_t windows, backend.CountWindows(feed));
  response.set_feed(feed.name);
  if (stream.status().streamed()) {
    response = DescribeStream(stream);
    const proto::Scratch<SmootherRecord> smoother;
    const absl::Status read = ParsePiece(backend.streams(), stream.smoother(), *smoother);
    if (absl::IsNotFound(read) && response.error().empty()) {
      return absl::UnavailableError("the feed has just changed");
    }
    if (read.ok() && smoother->has_model()) *response.mutable_model() = smoother->model();
  } else if (windows > 0) {
    HINDSIGHT_ASSIGN_OR_RETURN(const FeedState state, LoadFeedState(backend, feed));
    DescribeFeedState(state, response);
  } else {
    return NoSuchFeed(feed.name);
  }
  response.set_window_count(windows);
  return absl::OkStatus();
}

absl::Status ResetFeed(const Call& call, const v1::ResetFeedRequest& request,
                       v1::FeedStatus& response) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key feed, call.KeyOf(request.feed(), "feed"));
  Backend& backend = call.resources.backend;
  HINDSIGHT_ASSIGN_OR_RETURN(const std::int64_t windows, backend.CountWindows(feed));
  if (windows > 0) HINDSIGHT_RETURN_IF_ERROR(ResetFeedOfWindows(backend, feed, response));
  const auto reset = [](StreamRecord& stream, PieceEditor& pieces) {
    if (!stream.status().streamed()) return false;
    ResetStream(stream, pieces);
    return true;
  };
  HINDSIGHT_ASSIGN_OR_RETURN(const StreamRecord stream,
                             backend.streams().EditStream(feed, StreamStore::Room::kFrees, reset));
  // One that was reset before is found, so that a retry succeeds.
  if (windows == 0 && stream.step() == 0) return NoSuchFeed(feed.name);
  if (windows == 0) response = DescribeStream(stream);
  response.set_feed(feed.name);
  response.set_window_count(windows);
  Log(LogLevel::kInfo, "feed reset", {{"feed", feed.name}, {"caller", feed.owner}});
  return absl::OkStatus();
}

}  // namespace hindsight::server::handlers

#include <utility>

#include "client/library/follow.h"
#include "client/library/text.h"
#include "client/library/window_status.h"
#include "hindsight/client/client.h"
#include "proto/convert.h"
#include "proto/fields.h"

namespace hindsight {
namespace {

using UpdateReader = std::unique_ptr<grpc::ClientReader<v1::TracksUpdate>>;

// `on_update` gets each status once all the pages that go with it, if any, have arrived.
absl::Status Follow(Connection& connection, const std::function<bool()>& should_stop,
                    absl::FunctionRef<UpdateReader(grpc::ClientContext&)> open,
                    absl::FunctionRef<void(Tracks&&, bool has_result)> on_update) {
  Result result;
  const auto take = [&](const v1::TracksUpdate& update) -> absl::Status {
    if (update.page_index() == 0) result = {};
    if (update.has_result()) HINDSIGHT_RETURN_IF_ERROR(proto::Append(update.result(), result));
    if (update.page_index() + 1 >= update.page_count()) {
      on_update({ReadStatus(update.status()), std::exchange(result, {})}, update.has_result());
    }
    return absl::OkStatus();
  };
  return FollowStream<v1::TracksUpdate>(connection, should_stop, open, take);
}

// Hands the watcher the best tracks so far, and returns what the stream ended with.
absl::StatusOr<WindowStatus> FollowWindow(Connection& connection, const std::string& window_id,
                                          const Watcher& watcher, std::int64_t after_revision,
                                          std::optional<Result>& final_result) {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(window_id, "window_id"));
  v1::WatchTracksRequest request;
  request.set_window_id(window_id);
  request.set_after_revision(after_revision);
  request.set_include_progress(watcher.on_progress != nullptr);
  request.set_final_only(watcher.on_tracks == nullptr);
  WindowStatus last;
  HINDSIGHT_RETURN_IF_ERROR(Follow(
      connection, watcher.should_stop,
      [&](grpc::ClientContext& context) {
        return connection.stub().WatchTracks(&context, request);
      },
      [&](Tracks&& tracks, bool has_result) {
        last = tracks.status;
        if (watcher.on_progress) watcher.on_progress(last);
        if (!has_result) return;
        request.set_after_revision(last.revision);
        if (HasEnded(last.state)) {
          final_result = std::move(tracks.result);
        } else if (watcher.on_tracks) {
          watcher.on_tracks(std::move(tracks));
        }
      }));
  return last;
}

}  // namespace

absl::StatusOr<WindowStatus> Client::Watch(const std::string& window_id, const Watcher& watcher,
                                           std::int64_t after_revision) const {
  std::optional<Result> result;
  auto last = FollowWindow(*connection_, window_id, watcher, after_revision, result);
  if (last.ok() && result && watcher.on_tracks) watcher.on_tracks({*last, *std::move(result)});
  return last;
}

absl::StatusOr<Tracks> Client::Wait(const std::string& window_id, const Watcher& watcher) const {
  std::optional<Result> result;
  auto last = FollowWindow(*connection_, window_id, watcher, 0, result);
  if (!last.ok()) return last.status();
  if (last->state == WindowState::kFailed) {
    return absl::InternalError("window " + window_id + " failed: " + last->error);
  }
  // A window that is cancelled in the queue ends without a new revision.
  if (!result) return Fetch(window_id);
  return Tracks{*std::move(last), *std::move(result)};
}

absl::Status Client::WatchFeed(const std::string& feed, const Watcher& watcher,
                               std::int64_t after_sequence) const {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(feed, "feed"));
  v1::WatchFeedRequest request;
  request.set_feed(feed);
  request.set_after_sequence(after_sequence);
  return Follow(
      *connection_, watcher.should_stop,
      [&](grpc::ClientContext& context) {
        return connection_->stub().WatchFeed(&context, request);
      },
      [&](Tracks&& tracks, bool /*has_result*/) {
        request.set_after_sequence(tracks.status.feed_sequence);
        if (watcher.on_progress) watcher.on_progress(tracks.status);
        if (watcher.on_tracks) watcher.on_tracks(std::move(tracks));
      });
}

}  // namespace hindsight

#include <condition_variable>
#include <mutex>
#include <thread>

#include "client/library/retry.h"
#include "client/library/text.h"
#include "client/library/window_status.h"
#include "hindsight/client/client.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/scratch.h"
#include "proto/status.h"

namespace hindsight {
namespace {

using UpdateReader = std::unique_ptr<grpc::ClientReader<v1::TracksUpdate>>;

// A read blocks, so another thread has to break it off. It ends with the object returned.
std::jthread CancelOnceTrue(const std::function<bool()>& should_stop,
                            grpc::ClientContext& context) {
  if (!should_stop) return {};
  return std::jthread([&](const std::stop_token& done) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (!done.stop_requested()) {
      if (should_stop()) return context.TryCancel();
      sleeper.wait_for(lock, done, std::chrono::milliseconds(20), [] { return false; });
    }
  });
}

// Calls `open` again whenever the stream breaks. `on_update` gets each status once all the pages
// that go with it, if any, have arrived.
absl::Status Follow(Connection& connection, const std::function<bool()>& should_stop,
                    absl::FunctionRef<UpdateReader(grpc::ClientContext&)> open,
                    absl::FunctionRef<void(Tracks&&, bool has_result)> on_update) {
  for (Retry retry(connection, should_stop);;) {
    grpc::ClientContext context;
    connection.Authorize(context);
    const UpdateReader reader = open(context);
    std::jthread canceller = CancelOnceTrue(should_stop, context);
    // The server sends headers as soon as it accepts a watch, which may then be quiet for hours.
    reader->WaitForInitialMetadata();
    if (context.GetServerInitialMetadata().contains(proto::kWatchingHeader)) retry.Reset();
    Result result;
    for (proto::Scratch<v1::TracksUpdate> message; reader->Read(message.get()); message.Reset()) {
      const v1::TracksUpdate& update = *message;
      if (update.page_index() == 0) result = {};
      if (update.has_result()) {
        absl::Status read = proto::Append(update.result(), result);
        if (!read.ok()) {
          context.TryCancel();
          return read;
        }
      }
      if (update.page_index() + 1 < update.page_count()) continue;
      on_update({ReadStatus(update.status()), std::exchange(result, {})}, update.has_result());
    }
    const grpc::Status status = reader->Finish();
    canceller = {};
    if (auto outcome = retry.Settle(status, context)) return *std::move(outcome);
  }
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

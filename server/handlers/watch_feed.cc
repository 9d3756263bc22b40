#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/watch.h"

namespace hindsight::server::handlers {

absl::Status WatchFeed(const Call& call, const v1::WatchFeedRequest& request,
                       UpdateWriter& writer) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key feed, call.KeyOf(request.feed(), "feed"));
  if (request.after_sequence() < 0) {
    return absl::InvalidArgumentError("after_sequence: must not be negative");
  }
  Watch watch(call, Changes::FeedTopic(feed.owner, feed.name), writer);
  HINDSIGHT_RETURN_IF_ERROR(watch.Admit());
  for (std::int64_t sent = request.after_sequence();;) {
    HINDSIGHT_ASSIGN_OR_RETURN(const std::optional<WindowRecord> window,
                               call.resources.backend.NextInFeed(feed, sent));
    if (!window || !HasEnded(*window)) {
      HINDSIGHT_RETURN_IF_ERROR(watch.WaitForChange());
      continue;
    }
    // Tracks that have ended can only vanish with their window, which is then skipped.
    HINDSIGHT_RETURN_IF_ERROR(window->status().revision() == 0
                                  ? watch.SendStatus(*window)
                                  : watch.SendTracks(*window).status());
    sent = window->status().feed_sequence();
  }
}

}  // namespace hindsight::server::handlers

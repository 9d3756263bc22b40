#include <utility>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"

namespace hindsight::server::jetstream {

absl::StatusOr<std::vector<FeedOfWindows>> JetStreamBackend::ListFeeds(const Key& from, int limit) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  return catalogue->Feeds(from, limit);
}

absl::StatusOr<std::string> JetStreamBackend::ReadFeedState(const Key& feed) {
  return store_.ReadFeedState(feed);
}

absl::Status JetStreamBackend::ReplaceFeedState(const Key& feed, const std::string& state) {
  Draft draft(store_.pieces, store_.link.options);
  HINDSIGHT_ASSIGN_OR_RETURN(const Blob blob, draft.Write({&state, 1}));
  Blob replaced;
  const auto replace = [&](StoredFeed& stored) {
    stored.set_owner(feed.owner);
    stored.set_name(feed.name);
    replaced = std::exchange(*stored.mutable_state(), blob);
    // A window that has ended, but not yet handed its state on, must not undo this.
    stored.set_state_sequence(stored.last_sequence());
    stored.set_state_micros(Micros(Now()));
    return true;
  };
  absl::Status status = store_.records.EditFeed(feed, replace).status();
  draft.Conclude(status);
  if (status.ok()) store_.pieces.Discard(replaced);
  return status;
}

}  // namespace hindsight::server::jetstream

// What the two watches share. Each runs on its own thread and reads the newest state whenever it
// is ready to send, so nothing piles up behind a slow reader.
#pragma once

#include <string>

#include "server/handlers/handlers.h"

namespace hindsight::server::handlers {

class Watch {
 public:
  Watch(const Call& call, const std::string& topic, UpdateWriter& writer);

  // Counts the watcher against the limit.
  absl::Status Admit();

  // Returns when the topic has changed, or after a while anyway: a place in the queue changes
  // without notice. Fails if the watch should end.
  absl::Status WaitForChange();

  absl::Status SendStatus(const WindowRecord& window);

  // Sends every page. False if the revision was replaced before that was done.
  absl::StatusOr<bool> SendTracks(const WindowRecord& window);

 private:
  absl::Status Send(const v1::TracksUpdate& update);

  const Call& call_;
  UpdateWriter& writer_;
  Quota::Lease seat_;
  Subscription changes_;
};

}  // namespace hindsight::server::handlers

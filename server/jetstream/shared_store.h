// The parts that the back end and its claims work with, wired to each other.
#pragma once

#include "server/backend/changes.h"
#include "server/jetstream/follow_up.h"
#include "server/jetstream/held_windows.h"

namespace hindsight::server::jetstream {

struct SharedStore {
  SharedStore(const JetStreamOptions& options, Changes& changes);
  SharedStore(const SharedStore&) = delete;
  SharedStore& operator=(const SharedStore&) = delete;
  ~SharedStore();

  absl::StatusOr<std::string> ReadFeedState(const Key& feed);

  Link link;
  Records records;
  Pieces pieces{link};
  WorkQueue queue{link};
  FollowUp follow_up{link, records, pieces, queue};
  HeldWindows held{link, queue};
};

}  // namespace hindsight::server::jetstream

// What must follow a change to a window's record. JetStream has no transactions, so each change is
// one write, and the record itself shows which steps are still owed. Any server may take them, any
// number of times: the one that made the change does so at once, and the others if it has died.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "server/jetstream/pieces.h"
#include "server/jetstream/records.h"
#include "server/jetstream/work_queue.h"

namespace hindsight::server::jetstream {

class FollowUp {
 public:
  FollowUp(Link& link, Records& records, Pieces& pieces, WorkQueue& queue)
      : link_(link), records_(records), pieces_(pieces), queue_(queue) {}

  // Gives the window its place in its feed, if it awaits one, and returns it as it then is.
  absl::StatusOr<WindowPtr> Place(const WindowPtr& window);

  // Places the window, and settles it if it has ended, which moves its feed on.
  absl::Status Advance(WindowPtr window);

  // Looks at a few of the windows that have started for steps that were never taken. Call from one
  // thread.
  absl::Status Repair();

 private:
  absl::Status Settle(const StoredWindow& window);
  absl::Status Announce(const WindowRecord& window);

  Link& link_;
  Records& records_;
  Pieces& pieces_;
  WorkQueue& queue_;
  std::int64_t last_inspected_ = 0;
};

}  // namespace hindsight::server::jetstream

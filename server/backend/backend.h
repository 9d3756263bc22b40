// Where windows are stored and queued. Handlers and workers see nothing but this, and
// the tests in tests/server/backend hold every implementation to it.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "server/backend/changes.h"
#include "server/backend/claim.h"
#include "server/backend/key.h"
#include "server/backend/records.pb.h"
#include "server/backend/sharing.h"
#include "server/backend/stream_store.h"

namespace hindsight::server {

struct Submission {
  WindowRecord record;  // Complete but for its serial and its place in its feed.
  std::vector<std::string> parts;

  std::int64_t charged_bytes() const { return ChargedBytes(record, TotalBytes(parts), 0); }
};

struct ListQuery {
  std::string owner;
  std::string feed;                                      // Empty means any.
  v1::WindowState state = v1::WINDOW_STATE_UNSPECIFIED;  // Unspecified means any.
  std::int64_t before_serial = 0;
  int limit = 0;
};

struct FeedOfWindows {
  std::string name;
  std::int64_t last_sequence = 0;
};

struct Usage {
  std::int64_t queued_windows = 0;
  std::int64_t runnable_windows = 0;  // Queued, and behind no other window of their feed.
  std::int64_t stored_bytes = 0;
  bool full = false;  // There is no room to write, whatever the retention allows.
  Holdings callers;
};

// Safe to call from any thread. A write that returns OK survives a crash, and one that fails
// changes nothing. Any call may fail with UNAVAILABLE, and a write with RESOURCE_EXHAUSTED if
// there is no room. Records come back with their queue position and latest progress.
class Backend {
 public:
  virtual ~Backend() = default;

  // Stores and queues a window if Admit() lets it in. If its id is taken, returns Resubmitted().
  virtual absl::StatusOr<WindowRecord> Submit(const Submission& submission,
                                              const Admission& admission) = 0;

  // Cheaply foretells whether Submit() would refuse a new window that is charged `bytes`.
  virtual absl::Status CheckRoom(const std::string& owner, std::int64_t bytes,
                                 const Admission& admission) = 0;

  // These three give NoSuchWindow() for an unknown key. RequestCancel() applies ApplyCancel(), and
  // returns true if that ended the window. Delete() works even if there is no room.
  virtual absl::StatusOr<WindowRecord> Get(const Key& window) = 0;
  virtual absl::StatusOr<bool> RequestCancel(const Key& window) = 0;
  virtual absl::Status Delete(const Key& window) = 0;

  // In falling order of serial.
  virtual absl::StatusOr<std::vector<WindowRecord>> List(const ListQuery& query) = 0;

  // The feed's first window after `sequence`, in whatever state.
  virtual absl::StatusOr<std::optional<WindowRecord>> NextInFeed(const Key& feed,
                                                                 std::int64_t sequence) = 0;

  // The owner's feeds that have had windows, in order of name from `from.name` on.
  virtual absl::StatusOr<std::vector<FeedOfWindows>> ListFeeds(const Key& from, int limit) = 0;

  // How many the feed has ever had.
  absl::StatusOr<std::int64_t> CountWindows(const Key& feed) {
    const auto feeds = ListFeeds(feed, 1);
    if (!feeds.ok()) return feeds.status();
    return !feeds->empty() && feeds->front().name == feed.name ? feeds->front().last_sequence : 0;
  }

  // What a feed's windows have left for the next. Empty at first.
  virtual absl::StatusOr<std::string> ReadFeedState(const Key& feed) = 0;
  virtual absl::Status ReplaceFeedState(const Key& feed, const std::string& state) = 0;

  // What streams are charged counts among their owners' `open_bytes`.
  virtual StreamStore& streams() = 0;

  // NOT_FOUND once the window is deleted.
  virtual absl::StatusOr<std::string> ReadInputPart(const WindowRecord& window, int index) = 0;

  // A page of the record's revision. NOT_FOUND once that is replaced or the window is deleted.
  virtual absl::StatusOr<std::string> ReadResultPage(const WindowRecord& window, int index) = 0;

  // Claims a window that waits, or whose worker has vanished, and applies ApplyStart(). Callers
  // take Turns, each with its oldest window. A feed's window waits until all before it have ended.
  // Returns null, promptly, if there is none.
  virtual absl::StatusOr<std::unique_ptr<Claim>> Take(const Vacancy& vacancy) = 0;

  // Deletes windows that ended too long ago, then others in EvictionOrder() until the rest fit.
  // A feed without windows forgets its tracks after the same age, or after the least age if the
  // rest still does not fit. It keeps its sequence.
  virtual absl::Status Expire(const Retention& retention) = 0;

  // Doubles as the test of readiness.
  virtual absl::StatusOr<Usage> Measure() = 0;

  // Told of every change, whichever server made it: see Changes::Announce().
  Changes& changes() { return changes_; }

  // Whoever is handed DATA_LOSS says so here, for the health check.
  void NoteIfDamaged(const absl::Status& status) {
    if (absl::IsDataLoss(status)) ++damage_reports_;
  }
  std::int64_t damage_reports() const { return damage_reports_; }

 private:
  Changes changes_;
  std::atomic<std::int64_t> damage_reports_ = 0;
};

}  // namespace hindsight::server

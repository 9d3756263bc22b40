// Reads a window's tracks page by page, all from one revision.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/backend/backend.h"

namespace hindsight::server {

// Back ends keep only the newest revision. So that a slow reader can finish, a revision of several
// pages that may yet be replaced is held here for a while, within a bound on memory.
class TracksReader {
 public:
  explicit TracksReader(Backend& backend) : backend_(backend) {}

  // Reads page `index` of a revision of `window`, and returns the window as it was at that
  // revision. ABORTED if the revision is no longer kept.
  absl::StatusOr<WindowRecord> Read(const WindowRecord& window, std::int64_t revision, int index,
                                    v1::Result& page);

  // Lets go of the revisions that nobody has read lately.
  void DropIdle();

 private:
  using Clock = std::chrono::steady_clock;
  using RevisionId = std::pair<std::int64_t, std::int64_t>;  // A serial and a revision.

  struct Held {
    WindowRecord window;
    std::vector<std::string> pages;
    std::int64_t bytes = 0;
    Clock::time_point last_read;  // Guarded by mutex_.
  };

  std::shared_ptr<const Held> Find(const RevisionId& id);
  absl::StatusOr<std::shared_ptr<const Held>> Load(const WindowRecord& window);
  absl::StatusOr<std::string> ReadStored(const WindowRecord& window, int index);

  Backend& backend_;
  std::mutex load_mutex_;  // Many watchers wake at once, and only one should load.
  std::mutex mutex_;
  std::map<RevisionId, std::shared_ptr<Held>> held_;
};

absl::Status RevisionGone();

}  // namespace hindsight::server

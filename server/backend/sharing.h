// How callers share the queue, the storage and the workers, written once for all back ends.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/backend/records.pb.h"

namespace hindsight::server {

// Applies to windows that have ended; the others are always kept.
struct Retention {
  double max_age_seconds = 7 * 86400;
  std::int64_t max_bytes = std::int64_t{10} << 30;

  // No window is deleted for its size until it has been over for this long.
  double min_age_seconds = 300;
};

// What one caller has. Bytes are those of ChargedBytes().
struct Holding {
  std::int64_t queued_windows = 0;
  std::int64_t running_windows = 0;
  std::int64_t open_bytes = 0;    // Of windows that have not ended, and of streams.
  std::int64_t recent_bytes = 0;  // Of those that ended within the least age.
  std::int64_t old_bytes = 0;     // Of the rest, which may be deleted to make room.

  std::int64_t pinned_bytes() const { return open_bytes + recent_bytes; }
};

// By owner.
using Holdings = std::map<std::string, Holding>;

Holding Total(const Holdings& holdings);

// Stands for a window's record and its entries in indexes.
inline constexpr std::int64_t kWindowOverheadBytes = 1000;

// Until a window has ended, it is charged for the result that it is expected to have.
std::int64_t ChargedBytes(const WindowRecord& window, std::int64_t input_bytes,
                          std::int64_t result_bytes);

// The most that a caller may hold: `share` of what the others leave, rounded up. Below a share of 1
// this keeps room for a newcomer without knowing how many callers there are.
std::int64_t FairLimit(std::int64_t limit, std::int64_t held_by_others, double share);

// The end of a message about a limit: its flag, and the share if that lowers it.
std::string NameLimit(const char* flag, double share);

struct Admission {
  std::int64_t max_queued = 0;
  Retention retention;
  double share = 1;
};

// Whether a caller may add a window that is charged `bytes`. IsBusy() if waiting can help.
absl::Status Admit(const Admission& admission, const Holdings& holdings, const std::string& owner,
                   std::int64_t bytes);

// Who has windows that may be deleted to make room, starting with the caller who stores the most.
std::vector<std::string> EvictionOrder(const Holdings& holdings);

// Callers whose results have so outgrown their charge that their windows must wait for those to
// age.
std::set<std::string> OverdrawnCallers(const Holdings& holdings, std::int64_t max_bytes,
                                       double share);

// What a worker has room for.
struct Vacancy {
  bool allow_large = true;
  std::set<std::string> excluded_callers;
};

// Decides whose window runs next. Safe to call from any thread.
class Turns {
 public:
  // The callers with waiting windows: first who runs the fewest, then who was served longest ago.
  std::vector<std::string> Order(const Holdings& holdings, const Vacancy& vacancy);

  void Serve(const std::string& owner);

 private:
  std::mutex mutex_;
  std::int64_t turn_ = 0;
  std::map<std::string, std::int64_t> last_turns_;
};

}  // namespace hindsight::server

// A worker's exclusive hold on a window.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "server/backend/records.pb.h"

namespace hindsight::server {

inline std::int64_t TotalBytes(const std::vector<std::string>& pieces) {
  std::int64_t bytes = 0;
  for (const std::string& piece : pieces) bytes += std::ssize(piece);
  return bytes;
}

struct Revision {
  std::vector<std::string> pages;
  std::int64_t track_count = 0;
};

struct Update {
  // RUNNING for a checkpoint. QUEUED hands the window back, and the others end it; either way the
  // claim is then spent.
  v1::WindowState state = v1::WINDOW_STATE_RUNNING;
  v1::Progress progress;
  std::optional<Revision> revision;       // Replaces the tracks.
  std::optional<std::string> feed_state;  // For the feed's next window. Only when ending.
  std::string error;
};

// Safe to call from any thread. It lasts for as long as the object does, which must not outlive
// its back end. To destroy one that is not spent has the effect of a crash.
class Claim {
 public:
  enum class Instruction {
    kGoOn,
    kCancel,  // A caller has asked for it.
    kAbandon  // The window was deleted, or given to another worker.
  };

  virtual ~Claim() = default;

  // As it was when claimed.
  virtual const WindowRecord& record() const = 0;

  // These two are called from the search, and never wait for storage.
  virtual Instruction instruction() const = 0;
  virtual void ReportProgress(const v1::Progress& progress) = 0;

  // What the feed's earlier windows left. Empty at first.
  virtual absl::StatusOr<std::string> ReadFeedState() = 0;

  // Applies ApplyUpdate() and stores the rest, all or nothing. ABORTED means that the claim is
  // lost or spent; after any other failure the same update can be tried again.
  virtual absl::Status Commit(const Update& update) = 0;
};

}  // namespace hindsight::server

// Stores a run's snapshots on a thread of its own, so that the search never waits for storage.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "hindsight/result.h"
#include "hindsight/v1/tracking_service.pb.h"

namespace hindsight::server {

struct Snapshot {
  Result result;
  v1::Progress progress;
};

// Destruction waits for the snapshot being stored, and drops any other.
class Checkpointer {
 public:
  explicit Checkpointer(std::function<void(Snapshot&&)> store) : store_(std::move(store)) {}

  // Replaces a snapshot that is still waiting. Call from one thread only.
  void Offer(Snapshot&& snapshot);

 private:
  void StoreUntil(const std::stop_token& stop);

  std::function<void(Snapshot&&)> store_;
  std::mutex mutex_;
  std::condition_variable_any offered_;
  std::optional<Snapshot> waiting_;
  std::jthread thread_;  // Last, so that it ends first.
};

}  // namespace hindsight::server

#include "server/workers/checkpointer.h"

#include <utility>

namespace hindsight::server {

void Checkpointer::Offer(Snapshot&& snapshot) {
  {
    const std::lock_guard lock(mutex_);
    waiting_ = std::move(snapshot);
  }
  offered_.notify_one();
  if (!thread_.joinable()) {
    thread_ = std::jthread([this](const std::stop_token& stop) { StoreUntil(stop); });
  }
}

void Checkpointer::StoreUntil(const std::stop_token& stop) {
  // Resting leaves most of the disk to submissions, and lets readers finish a large revision.
  constexpr int kRestPerWork = 4;
  std::unique_lock lock(mutex_);
  while (offered_.wait(lock, stop, [&] { return waiting_.has_value(); }) &&
         !stop.stop_requested()) {
    Snapshot snapshot = *std::exchange(waiting_, std::nullopt);
    lock.unlock();
    const auto start = std::chrono::steady_clock::now();
    store_(std::move(snapshot));
    const auto work = std::chrono::steady_clock::now() - start;
    lock.lock();
    offered_.wait_for(lock, stop, kRestPerWork * work, [] { return false; });
  }
}

}  // namespace hindsight::server

#include "server/handlers/stalls.h"

namespace hindsight::server {

bool Stalls::Guard(grpc::ServerContext& call, absl::FunctionRef<void()> read) {
  std::unique_lock lock(mutex_);
  reading_since_[&call] = std::chrono::steady_clock::now();
  lock.unlock();
  read();
  lock.lock();
  return reading_since_.erase(&call) == 1;
}

void Stalls::CancelOlderThan(std::chrono::duration<double> age) {
  const std::lock_guard lock(mutex_);
  std::erase_if(reading_since_, [&](const auto& entry) {
    const bool stalled = std::chrono::steady_clock::now() - entry.second > age;
    if (stalled) entry.first->TryCancel();
    return stalled;
  });
}

}  // namespace hindsight::server

#include "server/sqlite/holds.h"

#include "server/sqlite/tables.h"

namespace hindsight::server {

HoldMap Holds::Copy() const {
  const std::lock_guard lock(mutex_);
  return holds_;
}

std::shared_ptr<Hold> Holds::Add(std::int64_t serial) {
  const std::lock_guard lock(mutex_);
  return holds_[serial] = std::make_shared<Hold>();
}

void Holds::Remove(std::int64_t serial, const Hold* hold) {
  const std::lock_guard lock(mutex_);
  const auto entry = holds_.find(serial);
  if (entry != holds_.end() && entry->second.get() == hold) holds_.erase(entry);
}

bool Holds::Instruct(std::int64_t serial, Claim::Instruction instruction) {
  const std::lock_guard lock(mutex_);
  const auto entry = holds_.find(serial);
  if (entry == holds_.end()) return false;
  auto& current = entry->second->instruction;
  if (current != Claim::Instruction::kAbandon) current = instruction;
  return true;
}

void AddLiveState(const HoldMap& holds, WindowRecord& window) {
  v1::WindowStatus& status = *window.mutable_status();
  if (status.state() != v1::WINDOW_STATE_RUNNING) return;
  const auto entry = holds.find(window.serial());
  if (entry == holds.end()) return status.set_state(v1::WINDOW_STATE_QUEUED);
  Hold& hold = *entry->second;
  const std::lock_guard lock(hold.mutex);
  if (hold.progress.seconds() >= status.progress().seconds()) {
    *status.mutable_progress() = hold.progress;
  }
  status.set_error(hold.storage_error);
}

void AddQueuePosition(Transaction& transaction, const HoldMap& holds, WindowRecord& window) {
  if (window.status().state() != v1::WINDOW_STATE_QUEUED) return;
  std::int64_t position = CountOpenWindows(transaction, window.serial() - 1) + 1;
  for (const auto& [serial, hold] : holds) {
    if (serial >= window.serial()) break;
    position -=
        transaction.Number("SELECT end_micros IS NULL FROM windows WHERE serial = ?", serial);
  }
  window.mutable_status()->set_queue_position(position);
}

Holdings CountHoldings(Transaction& transaction, const HoldMap& holds) {
  Holdings holdings = StoredHoldings(transaction);
  for (const auto& [serial, hold] : holds) {
    if (transaction.Run("SELECT owner FROM windows WHERE serial = ? AND end_micros IS NULL",
                        serial)) {
      Holding& holding = holdings[std::string(transaction.Bytes(0))];
      --holding.queued_windows;
      ++holding.running_windows;
    }
  }
  return holdings;
}

}  // namespace hindsight::server

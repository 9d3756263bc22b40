#include "server/jetstream/held_windows.h"

#include <algorithm>
#include <condition_variable>
#include <utility>
#include <vector>

namespace hindsight::server::jetstream {

HeldWindows::HeldWindows(Link& link, WorkQueue& queue)
    : link_(link), queue_(queue), speaker_([this](const std::stop_token& stop) {
        constexpr std::chrono::milliseconds kBulletinInterval(200);
        // The cap keeps us alive when another server has set a shorter wait for all.
        const Seconds heartbeat_interval(std::min(2.0, link_.options.ack_wait_seconds / 5));
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any sleeper;
        for (Clock::time_point last_heartbeat = Clock::now(); !stop.stop_requested();) {
          const bool heartbeat = Clock::now() - last_heartbeat >= heartbeat_interval;
          if (heartbeat) last_heartbeat = Clock::now();
          Speak(heartbeat);
          sleeper.wait_for(lock, stop, kBulletinInterval, [] { return false; });
        }
      }) {}

HeldWindows::Held& HeldWindows::Add(WindowPtr start, DeliveredTicket ticket) {
  const std::lock_guard lock(mutex_);
  Held& held = held_.emplace_back();
  held.news.set_serial(start->stored.record().serial());
  held.news.set_attempt(start->stored.attempt());
  held.start = std::move(start);
  held.ticket = std::move(ticket);
  return held;
}

void HeldWindows::Remove(const Held& held) {
  const std::lock_guard lock(mutex_);
  held_.remove_if([&](const Held& other) { return &other == &held; });
}

void HeldWindows::ReportProgress(Held& held, const v1::Progress& progress) {
  const std::lock_guard lock(mutex_);
  *held.news.mutable_progress() = progress;
  held.has_news = true;
}

void HeldWindows::ReportStorage(Held& held, const absl::Status& status) {
  const std::lock_guard lock(mutex_);
  if (status.ok() && held.news.storage_error().empty()) return;
  held.news.set_storage_error(status.message().data(), status.message().size());
  held.has_news = true;
}

void HeldWindows::Observe(const WindowPtr& window) {
  const WindowRecord& record = window->stored.record();
  const std::lock_guard lock(mutex_);
  for (Held& held : held_) {
    const WindowRecord& own = held.start->stored.record();
    if (window->sequence < held.start->sequence || own.owner() != record.owner() ||
        own.status().window_id() != record.status().window_id()) {
      continue;
    }
    if (!IsSameRun(window->stored, held.start->stored)) {
      held.instruction = Claim::Instruction::kAbandon;
    } else if (record.status().cancel_requested()) {
      auto unless_told = Claim::Instruction::kGoOn;
      held.instruction.compare_exchange_strong(unless_told, Claim::Instruction::kCancel);
    }
  }
}

void HeldWindows::Speak(bool heartbeat) {
  Bulletin bulletin;
  std::vector<DeliveredTicket> tickets;
  {
    const std::lock_guard lock(mutex_);
    for (Held& held : held_) {
      if (held.instruction == Claim::Instruction::kAbandon) continue;
      if (std::exchange(held.has_news, false)) *bulletin.add_items() = held.news;
      if (heartbeat) tickets.push_back(held.ticket);
    }
  }
  for (const DeliveredTicket& ticket : tickets) queue_.KeepAlive(ticket);
  if (bulletin.items().empty()) return;
  if (const auto nats = link_.Get(); nats.ok()) {
    (*nats)->Publish(link_.names.Bulletins(), bulletin.SerializeAsString()).IgnoreError();
  }
}

}  // namespace hindsight::server::jetstream

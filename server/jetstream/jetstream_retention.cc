#include <algorithm>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"

namespace hindsight::server::jetstream {

// The record goes before the pieces, so a deletion that fails has destroyed nothing.
absl::Status JetStreamBackend::Remove(const Key& window, std::optional<std::int64_t> serial) {
  StoredWindow removed;
  const auto bury = [&](StoredWindow& stored) -> absl::StatusOr<bool> {
    if (!HasSerial(stored, serial.value_or(stored.record().serial()))) {
      return NoSuchWindow(window.name);
    }
    if (HasEnded(stored.record()) && !stored.settled()) return false;
    removed = std::exchange(stored, TombstoneOf(stored.record()));
    return true;
  };
  while (true) {
    const absl::StatusOr<WindowPtr> outcome = store_.records.EditWindow(window, bury);
    // A NATS that is full refuses even a tombstone.
    if (absl::IsResourceExhausted(outcome.status())) {
      HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
      const WindowPtr latest = catalogue->Window(window);
      StoredWindow copy = latest->stored;
      if (!bury(copy).value_or(false)) continue;
      HINDSIGHT_ASSIGN_OR_RETURN(const bool erased, store_.records.Erase(latest));
      if (erased) break;
      return outcome.status();
    }
    HINDSIGHT_RETURN_IF_ERROR(outcome.status());
    if ((*outcome)->stored.deleted()) break;
    HINDSIGHT_RETURN_IF_ERROR(store_.follow_up.Advance(*outcome));
  }
  store_.pieces.Discard(removed.input());
  store_.pieces.Discard(removed.result());
  return absl::OkStatus();
}

absl::Status JetStreamBackend::Expire(const Retention& retention) {
  // Readiness is refreshed between calls, so a long backlog is left to the next.
  constexpr std::chrono::seconds kMaxTime(2);
  const std::lock_guard lock(upkeep_mutex_);
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  const std::int64_t expired_micros = MicrosAgo(retention.max_age_seconds);
  const std::int64_t old_micros = MicrosAgo(retention.min_age_seconds);
  catalogue->MarkOld(old_micros);
  std::int64_t idle_micros = expired_micros;
  for (const Clock::time_point start = Clock::now(); Clock::now() - start < kMaxTime;) {
    WindowPtr victim = catalogue->FirstEnded();
    const bool expired = victim && EndMicros(victim->stored.record()) < expired_micros;
    if (!expired) {
      if (catalogue->usage().stored_bytes <= retention.max_bytes) break;
      victim = catalogue->NextToEvict(old_micros);
    }
    if (!victim) {
      idle_micros = std::max(expired_micros, old_micros);
      break;
    }
    const Key key = KeyOf(victim->stored.record());
    absl::Status status = Remove(key, victim->stored.record().serial());
    if (!status.ok() && !absl::IsNotFound(status)) return status;
    if (status.ok() && !expired) LogEviction(key.owner, key.name);
  }
  HINDSIGHT_RETURN_IF_ERROR(SweepLeftovers(*catalogue));
  HINDSIGHT_RETURN_IF_ERROR(ForgetIdleFeeds(*catalogue, idle_micros));
  return store_.follow_up.Repair();
}

absl::Status JetStreamBackend::ForgetIdleFeeds(const Catalogue& catalogue,
                                               std::int64_t cutoff_micros) {
  for (const FeedPtr& idle : catalogue.IdleFeeds(cutoff_micros)) {
    const StoredFeed& seen = idle->stored;
    const auto forget = [&](StoredFeed& feed) {
      if (!feed.has_state() || feed.last_sequence() != seen.last_sequence()) return false;
      feed.clear_state();
      return true;
    };
    HINDSIGHT_ASSIGN_OR_RETURN(const FeedPtr feed,
                               store_.records.EditFeed({seen.owner(), seen.name()}, forget));
    if (!feed->stored.has_state()) store_.pieces.Discard(seen.state());
  }
  return absl::OkStatus();
}

absl::Status JetStreamBackend::SweepLeftovers(Catalogue& catalogue) {
  constexpr int kSweepsPerGrace = 30;
  const double grace = store_.link.options.grace_seconds;
  if (Clock::now() - last_sweep_ < Seconds(grace / kSweepsPerGrace)) return absl::OkStatus();
  last_sweep_ = Clock::now();
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, store_.link.Get());
  const Stream& records = store_.link.names.records;
  const std::vector<WindowPtr> old = catalogue.Tombstones(MicrosAgo(grace));
  // Other servers have removed the first of them already.
  const auto first_left = std::ranges::partition_point(old, [&](const WindowPtr& tombstone) {
    const auto message = nats->Read(records, tombstone->sequence);
    return message.ok() && !message->has_value();
  });
  for (auto tombstone = old.begin(); tombstone != old.end(); ++tombstone) {
    if (tombstone >= first_left) {
      HINDSIGHT_RETURN_IF_ERROR(nats->Remove(records, (*tombstone)->sequence));
    }
    catalogue.DropTombstone(*tombstone);
  }
  HINDSIGHT_RETURN_IF_ERROR(store_.queue.Sweep([&](const Ticket& ticket) {
    const auto synced = store_.records.Sync();
    return synced.ok() && !(*synced)->IsDue(ticket.serial());
  }));
  return store_.pieces.Sweep(catalogue.OldestChunk());
}

}  // namespace hindsight::server::jetstream

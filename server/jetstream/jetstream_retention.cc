#include <algorithm>

#include "google/protobuf/util/time_util.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"

namespace hindsight::server::jetstream {
namespace {

std::int64_t MicrosAgo(double seconds) {
  const auto now = google::protobuf::util::TimeUtil::TimestampToMicroseconds(Now());
  return static_cast<std::int64_t>(std::max(0.0, static_cast<double>(now) - 1e6 * seconds));
}

// Other servers learn of a deletion as they do of any change: from a message.
StoredWindow TombstoneOf(const WindowRecord& window) {
  StoredWindow tombstone;
  tombstone.set_deleted(true);
  WindowRecord& record = *tombstone.mutable_record();
  record.set_owner(window.owner());
  record.set_serial(window.serial());
  record.mutable_status()->set_window_id(window.status().window_id());
  record.mutable_status()->set_feed(window.status().feed());
  *record.mutable_status()->mutable_end_time() = Now();
  return tombstone;
}

}  // namespace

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
  const auto discard_pieces = [&] {
    store_.pieces.Discard(removed.input());
    store_.pieces.Discard(removed.result());
  };
  while (true) {
    absl::StatusOr<WindowPtr> outcome = store_.records.EditWindow(window, bury);
    // A NATS that is full refuses even a tombstone, so room has to be made first.
    if (absl::IsResourceExhausted(outcome.status()) && removed.settled()) {
      discard_pieces();
      outcome = store_.records.EditWindow(window, bury);
    }
    HINDSIGHT_RETURN_IF_ERROR(outcome.status());
    if ((*outcome)->stored.deleted()) break;
    HINDSIGHT_RETURN_IF_ERROR(store_.follow_up.Advance(*outcome));
  }
  if (!removed.settled()) store_.follow_up.AdvanceFeed(FeedOf(removed.record())).IgnoreError();
  discard_pieces();
  return absl::OkStatus();
}

absl::Status JetStreamBackend::Expire(const Retention& retention) {
  // Readiness is refreshed between calls, so a long backlog is left to the next.
  constexpr std::chrono::seconds kMaxTime(2);
  const std::lock_guard lock(upkeep_mutex_);
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  const std::int64_t cutoff_micros = MicrosAgo(retention.max_age_seconds);
  const Clock::time_point start = Clock::now();
  while (const WindowPtr oldest = catalogue->FirstEnded()) {
    const WindowRecord& record = oldest->stored.record();
    const bool too_big = catalogue->usage().stored_bytes > retention.max_bytes;
    if ((!too_big && EndMicros(record) >= cutoff_micros) || Clock::now() - start > kMaxTime) break;
    absl::Status status = Remove(KeyOf(record), record.serial());
    if (!status.ok() && !absl::IsNotFound(status)) return status;
  }
  HINDSIGHT_RETURN_IF_ERROR(ForgetIdleFeeds(*catalogue, cutoff_micros));
  HINDSIGHT_RETURN_IF_ERROR(SweepLeftovers(*catalogue));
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

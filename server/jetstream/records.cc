#include "server/jetstream/records.h"

#include <algorithm>
#include <limits>
#include <thread>

#include "absl/strings/str_cat.h"
#include "proto/status_macros.h"
#include "server/backend/encoding.h"

namespace hindsight::server::jetstream {
namespace {

StoredWindow& Unwrap(Entry& entry, const StoredWindow&) { return *entry.mutable_window(); }
StoredFeed& Unwrap(Entry& entry, const StoredFeed&) { return *entry.mutable_feed(); }
StreamRecord& Unwrap(Entry& entry, const StreamRecord&) { return *entry.mutable_stream(); }

bool IsTombstone(const StoredWindow& window) { return window.deleted(); }
bool IsTombstone(const StoredFeed&) { return false; }
bool IsTombstone(const StreamRecord&) { return false; }

// A nats-server 2.9 cluster compares a sequence number other than 0 before it replicates, so two
// writes in flight can both pass. It looks for duplicates afterwards, in the agreed order: an id
// made of the version that is being replaced therefore lets only the first of them through.
Precondition Replacing(const std::string& subject, std::uint64_t sequence) {
  return {.last_sequence = sequence,
          .message_id = sequence == 0 ? "" : absl::StrCat(subject, "@", sequence)};
}

}  // namespace

std::shared_ptr<Records::Replica> Records::replica() const {
  const std::lock_guard lock(mutex_);
  return replica_;
}

std::shared_ptr<Catalogue> Records::known() const {
  const std::shared_ptr<Replica> current = replica();
  return {current, &current->catalogue};
}

absl::StatusOr<std::shared_ptr<Catalogue>> Records::Sync() {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  std::unique_lock lock(mutex_);
  // Tombstones may have come and gone since.
  if (Clock::now() - replica_->synced > Seconds(link_.options.grace_seconds / 2)) {
    replica_ = std::make_shared<Replica>();
  }
  const std::shared_ptr<Replica> current = replica_;
  lock.unlock();
  HINDSIGHT_RETURN_IF_ERROR(CatchUp(*nats, *current));
  lock.lock();
  current->synced = Clock::now();
  current->complete = true;
  return std::shared_ptr<Catalogue>(current, &current->catalogue);
}

absl::StatusOr<std::shared_ptr<Catalogue>> Records::Recent() {
  constexpr Seconds kJustNow(0.9);
  std::unique_lock lock(mutex_);
  if (replica_->complete && Clock::now() - replica_->synced < kJustNow)
    return std::shared_ptr<Catalogue>(replica_, &replica_->catalogue);
  lock.unlock();
  return Sync();
}

// The first read usually finds nothing new. A stream that is too busy ever to say so is followed up
// to where it ended a moment ago, unless a message was skipped: its successor may lie beyond that.
absl::Status Records::CatchUp(Connection& nats, Replica& replica) {
  constexpr int kReadsPerGoal = 8;
  std::uint64_t goal = std::numeric_limits<std::uint64_t>::max();
  std::int64_t skips_at_goal = 0;
  for (int reads = 1;; ++reads) {
    std::unique_lock lock(mutex_);
    const std::uint64_t cursor = replica.cursor;
    const std::int64_t skips = replica.skips;
    lock.unlock();
    if (cursor >= goal && skips == skips_at_goal) return absl::OkStatus();
    if (reads == kReadsPerGoal || (cursor >= goal && reads % kReadsPerGoal == 0)) {
      HINDSIGHT_ASSIGN_OR_RETURN(const jsStreamState state, nats.StateOf(link_.names.records));
      goal = state.LastSeq;
      skips_at_goal = skips;
    }
    HINDSIGHT_ASSIGN_OR_RETURN(const auto message, nats.ReadAfter(link_.names.records, cursor));
    if (!message) return absl::OkStatus();
    Entry entry;
    HINDSIGHT_RETURN_IF_ERROR(ParseStored(message->data(), entry));
    Apply(replica, entry, message->seq(), cursor);
  }
}

void Records::Hear(const std::string& data, std::uint64_t sequence) {
  if (Entry entry; entry.ParseFromString(data)) Apply(*replica(), entry, sequence, sequence - 1);
}

void Records::Apply(Replica& replica, const Entry& entry, std::uint64_t sequence,
                    std::uint64_t after) {
  WindowPtr changed;
  if (entry.has_window()) changed = replica.catalogue.Apply(entry.window(), sequence);
  if (entry.has_feed()) replica.catalogue.Apply(entry.feed(), sequence);
  const bool streamed = entry.has_stream() && replica.catalogue.Apply(entry.stream(), sequence);
  {
    const std::lock_guard lock(mutex_);
    if (after <= replica.cursor && replica.cursor < sequence) {
      if (sequence > replica.cursor + 1) ++replica.skips;
      replica.cursor = sequence;
    }
  }
  if (changed) on_change_(changed);
  if (streamed) on_stream_change_(KeyOfStream(entry.stream()));
}

absl::StatusOr<bool> Records::Erase(const WindowPtr& window) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  HINDSIGHT_RETURN_IF_ERROR(nats->Remove(link_.names.records, window->sequence));
  HINDSIGHT_ASSIGN_OR_RETURN(const bool erased, ForgetIfErased(window));
  if (!erased) return false;
  Bulletin bulletin;
  bulletin.mutable_erasure()->set_owner(window->stored.record().owner());
  bulletin.mutable_erasure()->set_window_id(window->stored.record().status().window_id());
  bulletin.mutable_erasure()->set_sequence(window->sequence);
  nats->Publish(link_.names.Bulletins(), bulletin.SerializeAsString()).IgnoreError();
  return true;
}

absl::StatusOr<bool> Records::ForgetIfErased(const WindowPtr& window) {
  if (!Exists(window->stored)) return false;
  const Key key = KeyOf(window->stored.record());
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  // A new leader may answer before it has applied all that its predecessor acknowledged.
  HINDSIGHT_ASSIGN_OR_RETURN(const jsStreamState state, nats->StateOf(link_.names.records));
  HINDSIGHT_ASSIGN_OR_RETURN(const bool stored,
                             nats->Contains(link_.names.records, link_.names.Window(key)));
  if (stored || state.LastSeq < window->sequence) return false;
  Forget(key, window->sequence);
  return true;
}

void Records::Forget(const Key& window, std::uint64_t sequence) {
  if (const WindowPtr tombstone = known()->Erase(window, sequence)) on_change_(tombstone);
}

absl::Status Records::CheckContinuity() {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  std::unique_lock lock(mutex_);
  const std::uint64_t cursor = replica_->cursor;
  lock.unlock();
  HINDSIGHT_ASSIGN_OR_RETURN(const jsStreamState state, nats->StateOf(link_.names.records));
  lock.lock();
  if (state.LastSeq < cursor) replica_ = std::make_shared<Replica>();
  return absl::OkStatus();
}

// The first try spares a round trip by trusting the catalogue, since a write proves it right.
template <typename Stored, typename Find>
absl::StatusOr<std::shared_ptr<const Version<Stored>>> Records::Change(const std::string& subject,
                                                                       Find find,
                                                                       Edit<Stored> edit) {
  constexpr int kMaxTries = 100;
  std::shared_ptr<Catalogue> catalogue = known();
  for (int tries = 0; tries < kMaxTries; ++tries) {
    if (tries > 0) {
      HINDSIGHT_ASSIGN_OR_RETURN(catalogue, Sync());
    }
    auto current = find(*catalogue);
    Entry entry;
    Stored& stored = Unwrap(entry, current->stored) = current->stored;
    const absl::StatusOr<bool> edited = edit(stored);
    if (!edited.value_or(false)) {
      if (tries == 0) continue;
      if (!edited.ok()) return edited.status();
      return current;
    }
    HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
    const std::string data = entry.SerializeAsString();
    HINDSIGHT_ASSIGN_OR_RETURN(auto sequence,
                               nats->Append(subject, data, Replacing(subject, current->sequence)));
    // Another server may have swept the tombstone away, which nobody is told of.
    if (!sequence && IsTombstone(current->stored)) {
      HINDSIGHT_ASSIGN_OR_RETURN(sequence, nats->Append(subject, data, Replacing(subject, 0)));
    }
    if (!sequence) {
      if constexpr (std::is_same_v<Stored, StoredWindow>) {
        if (tries > 0) HINDSIGHT_RETURN_IF_ERROR(ForgetIfErased(current).status());
      }
      // The write that won may still be on its way to the replicas.
      std::this_thread::sleep_for(std::chrono::milliseconds(tries / 2));
      continue;
    }
    Apply(*replica(), entry, *sequence, *sequence - 1);
    return MakeVersion(std::move(stored), *sequence);
  }
  return absl::UnavailableError("NATS is unavailable: too many conflicting changes at once");
}

absl::StatusOr<WindowPtr> Records::EditWindow(const Key& window, Edit<StoredWindow> edit) {
  const auto find = [&](const Catalogue& catalogue) { return catalogue.Window(window); };
  return Change(link_.names.Window(window), find, edit);
}

absl::StatusOr<StreamPtr> Records::EditStream(const Key& feed, Edit<StreamRecord> edit) {
  const auto find = [&](const Catalogue& catalogue) { return catalogue.StreamedFeed(feed); };
  return Change(link_.names.StreamedFeed(feed), find, edit);
}

absl::StatusOr<FeedPtr> Records::EditFeed(const Key& feed, Edit<StoredFeed> edit) {
  const auto find = [&](const Catalogue& catalogue) { return catalogue.Feed(feed); };
  return Change(link_.names.Feed(feed), find, edit);
}

}  // namespace hindsight::server::jetstream

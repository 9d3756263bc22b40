#include "server/jetstream/catalogue.h"

#include <algorithm>

#include "server/backend/lifecycle.h"

namespace hindsight::server::jetstream {
namespace {

template <typename Map>
void SetPresence(Map& index, const typename Map::key_type& key, const WindowPtr& window,
                 bool present) {
  if (present) {
    index[key] = window;
  } else {
    index.erase(key);
  }
}

}  // namespace

WindowPtr Catalogue::Apply(StoredWindow window, std::uint64_t sequence) {
  const std::lock_guard lock(mutex_);
  WindowPtr& slot = windows_[{window.record().owner(), window.record().status().window_id()}];
  if (slot && slot->sequence >= sequence) return nullptr;
  if (slot) {
    Index(slot, false);
    if (!IsSameRun(window, slot->stored)) news_.erase(slot->stored.record().serial());
  }
  slot = MakeVersion(std::move(window), sequence);
  Index(slot, true);
  return slot;
}

StreamPtr Catalogue::Apply(StreamRecord stream, std::uint64_t sequence) {
  const std::lock_guard lock(mutex_);
  StreamPtr& slot = streams_[KeyOfStream(stream)];
  if (slot && slot->sequence >= sequence) return nullptr;
  const std::int64_t growth = ChargedBytes(stream) - (slot ? ChargedBytes(slot->stored) : 0);
  bytes_ += growth;
  if ((stream_bytes_[stream.owner()] += growth) == 0) stream_bytes_.erase(stream.owner());
  return slot = MakeVersion(std::move(stream), sequence);
}

void Catalogue::Index(const WindowPtr& window, bool present) {
  const StoredWindow& stored = window->stored;
  const WindowRecord& record = stored.record();
  const std::int64_t serial = record.serial();
  const Key feed = FeedOf(record);
  if (stored.deleted())
    return SetPresence(tombstones_, {EndMicros(record), serial}, window, present);

  bytes_ += (present ? 1 : -1) * (stored.input().bytes() + stored.result().bytes());
  Charge(window, present);
  SetPresence(by_owner_, {record.owner(), serial}, window, present);
  if (HasEnded(record)) SetPresence(ended_, {EndMicros(record), serial}, window, present);
  if (const std::int64_t place = record.status().feed_sequence(); place > 0) {
    SetPresence(placed_, {feed.owner, feed.name, place}, window, present);
  }
  if (record.status().state() == v1::WINDOW_STATE_QUEUED) {
    const auto position = std::ranges::lower_bound(queued_, serial);
    present ? queued_.insert(position, serial) : queued_.erase(position);
  }
  if (stored.settled()) return;
  if (feed.name.empty()) return IndexDue(window, present);
  const auto mark_first = [&](bool due) {
    const WindowPtr first = FirstAfter(open_, feed, 0);
    if (first) IndexDue(first, due);
  };
  mark_first(false);
  SetPresence(open_, {feed.owner, feed.name, serial}, window, present);
  mark_first(true);
}

void Catalogue::IndexDue(const WindowPtr& window, bool present) {
  const WindowRecord& record = window->stored.record();
  SetPresence(due_, record.serial(), window, present);
  if (record.status().state() != v1::WINDOW_STATE_QUEUED) return;
  SetPresence(runnable_, {record.owner(), record.serial()}, window, present);
}

void Catalogue::Charge(const WindowPtr& window, bool present) {
  const StoredWindow& stored = window->stored;
  const WindowRecord& record = stored.record();
  const int sign = present ? 1 : -1;
  const std::int64_t bytes =
      sign * ChargedBytes(record, stored.input().bytes(), stored.result().bytes());
  Holding& holding = holdings_[record.owner()];
  if (!HasEnded(record)) {
    const bool queued = record.status().state() == v1::WINDOW_STATE_QUEUED;
    (queued ? holding.queued_windows : holding.running_windows) += sign;
    holding.open_bytes += bytes;
  } else if (EndMicros(record) >= old_before_micros_) {
    holding.recent_bytes += bytes;
  } else {
    holding.old_bytes += bytes;
    SetPresence(old_[record.owner()], {EndMicros(record), record.serial()}, window, present);
  }
  if (holding.pinned_bytes() + holding.old_bytes > 0) return;
  holdings_.erase(record.owner());
  old_.erase(record.owner());
}

void Catalogue::MarkOld(std::int64_t cutoff_micros) {
  const std::lock_guard lock(mutex_);
  if (cutoff_micros <= old_before_micros_) return;
  const auto first = ended_.lower_bound({old_before_micros_, 0});
  const auto last = ended_.lower_bound({cutoff_micros, 0});
  for (auto entry = first; entry != last; ++entry) Charge(entry->second, false);
  old_before_micros_ = cutoff_micros;
  for (auto entry = first; entry != last; ++entry) Charge(entry->second, true);
}

WindowPtr Catalogue::Erase(const Key& window, std::uint64_t sequence) {
  const std::lock_guard lock(mutex_);
  const auto entry = windows_.find({window.owner, window.name});
  if (entry == windows_.end()) return nullptr;
  WindowPtr& slot = entry->second;
  if (slot->sequence > sequence || slot->stored.deleted()) return nullptr;
  Index(slot, false);
  news_.erase(slot->stored.record().serial());
  StoredWindow tombstone = TombstoneOf(slot->stored.record());
  // It then sorts among the tombstones that have been swept from the stream already.
  tombstone.mutable_record()->mutable_status()->clear_end_time();
  slot = MakeVersion(std::move(tombstone), sequence);
  Index(slot, true);
  return slot;
}

FeedPtr Catalogue::Apply(StoredFeed feed, std::uint64_t sequence) {
  const std::lock_guard lock(mutex_);
  FeedPtr& slot = feeds_[{feed.owner(), feed.name()}];
  if (slot && slot->sequence >= sequence) return nullptr;
  bytes_ += feed.state().bytes() - (slot ? slot->stored.state().bytes() : 0);
  slot = MakeVersion(std::move(feed), sequence);
  return slot;
}

WindowPtr Catalogue::Apply(const Bulletin::Item& news) {
  const std::lock_guard lock(mutex_);
  const auto entry = due_.find(news.serial());
  if (entry == due_.end()) return nullptr;
  const StoredWindow& window = entry->second->stored;
  if (window.attempt() != news.attempt() ||
      window.record().status().state() != v1::WINDOW_STATE_RUNNING) {
    return nullptr;
  }
  news_[news.serial()] = news;
  return entry->second;
}

void Catalogue::DropTombstone(const WindowPtr& tombstone) {
  const Key key = KeyOf(tombstone->stored.record());
  const std::lock_guard lock(mutex_);
  const auto entry = windows_.find({key.owner, key.name});
  if (entry == windows_.end() || entry->second != tombstone) return;
  Index(tombstone, false);
  windows_.erase(entry);
}

}  // namespace hindsight::server::jetstream

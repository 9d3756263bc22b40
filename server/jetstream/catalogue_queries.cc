#include <algorithm>
#include <limits>

#include "server/jetstream/catalogue.h"

namespace hindsight::server::jetstream {

WindowPtr Catalogue::Window(const Key& window) const {
  const std::lock_guard lock(mutex_);
  const auto entry = windows_.find({window.owner, window.name});
  return entry == windows_.end() ? std::make_shared<Version<StoredWindow>>() : entry->second;
}

FeedPtr Catalogue::Feed(const Key& feed) const {
  const std::lock_guard lock(mutex_);
  const auto entry = feeds_.find({feed.owner, feed.name});
  return entry == feeds_.end() ? std::make_shared<Version<StoredFeed>>() : entry->second;
}

std::vector<FeedOfWindows> Catalogue::Feeds(const Key& from, int limit) const {
  const std::lock_guard lock(mutex_);
  std::vector<FeedOfWindows> feeds;
  for (auto entry = feeds_.lower_bound({from.owner, from.name});
       entry != feeds_.end() && entry->first.first == from.owner && std::ssize(feeds) < limit;
       ++entry) {
    feeds.push_back({entry->first.second, entry->second->stored.last_sequence()});
  }
  return feeds;
}

StreamPtr Catalogue::StreamedFeed(const Key& feed) const {
  const std::lock_guard lock(mutex_);
  const auto entry = streams_.find(feed);
  return entry == streams_.end() ? std::make_shared<Version<StreamRecord>>() : entry->second;
}

std::vector<StreamRecord> Catalogue::StreamedFeeds(const StreamQuery& query) const {
  const std::lock_guard lock(mutex_);
  std::vector<StreamRecord> streams;
  for (const auto& [key, stream] : streams_) {
    if (query.owner && key.owner != *query.owner) continue;
    if (query.only_due ? IsDueForStep(stream->stored) : ChargedBytes(stream->stored) > 0) {
      streams.push_back(stream->stored);
    }
  }
  return streams;
}

Usage Catalogue::usage() const {
  const std::lock_guard lock(mutex_);
  Usage usage{.queued_windows = std::ssize(queued_),
              .runnable_windows = std::ssize(runnable_),
              .stored_bytes = bytes_,
              .callers = holdings_};
  for (const auto& [owner, bytes] : stream_bytes_) usage.callers[owner].open_bytes += bytes;
  return usage;
}

WindowRecord Catalogue::Describe(const StoredWindow& window) const {
  WindowRecord record = window.record();
  v1::WindowStatus& status = *record.mutable_status();
  const std::lock_guard lock(mutex_);
  if (status.state() == v1::WINDOW_STATE_QUEUED) {
    status.set_queue_position(std::ranges::lower_bound(queued_, record.serial()) - queued_.begin() +
                              1);
  }
  const auto entry = news_.find(record.serial());
  if (entry != news_.end() && status.state() == v1::WINDOW_STATE_RUNNING) {
    const Bulletin::Item& news = entry->second;
    if (news.progress().seconds() >= status.progress().seconds()) {
      *status.mutable_progress() = news.progress();
    }
    status.set_error(news.storage_error());
  }
  return record;
}

std::vector<WindowPtr> Catalogue::List(const ListQuery& query) const {
  const std::lock_guard lock(mutex_);
  std::vector<WindowPtr> windows;
  for (auto entry =
           std::reverse_iterator(by_owner_.lower_bound({query.owner, query.before_serial}));
       entry != by_owner_.rend() && entry->first.first == query.owner &&
       std::ssize(windows) < query.limit;
       ++entry) {
    const v1::WindowStatus& status = entry->second->stored.record().status();
    if ((query.feed.empty() || query.feed == status.feed()) &&
        (query.state == v1::WINDOW_STATE_UNSPECIFIED || query.state == status.state())) {
      windows.push_back(entry->second);
    }
  }
  return windows;
}

std::vector<WindowPtr> Catalogue::Unplaced(const WindowRecord& window) const {
  const Key feed = FeedOf(window);
  const std::lock_guard lock(mutex_);
  std::vector<WindowPtr> windows;
  const auto first = open_.lower_bound({feed.owner, feed.name, 0});
  auto entry = open_.upper_bound({feed.owner, feed.name, window.serial()});
  while (entry != first && AwaitsPlace((--entry)->second->stored.record())) {
    windows.insert(windows.begin(), entry->second);
  }
  return windows;
}

bool Catalogue::IsDue(std::int64_t serial) const {
  const std::lock_guard lock(mutex_);
  return due_.contains(serial);
}

std::vector<WindowPtr> Catalogue::Runnable(const std::string& owner, bool allow_large,
                                           int limit) const {
  const std::lock_guard lock(mutex_);
  std::vector<WindowPtr> windows;
  for (auto entry = runnable_.lower_bound({owner, 0});
       entry != runnable_.end() && entry->first.first == owner && std::ssize(windows) < limit;
       ++entry) {
    if (allow_large || !entry->second->stored.record().large()) windows.push_back(entry->second);
  }
  return windows;
}

std::vector<WindowPtr> Catalogue::StartedAfter(std::int64_t serial, int limit) const {
  const std::lock_guard lock(mutex_);
  std::vector<WindowPtr> windows;
  for (auto entry = due_.upper_bound(serial); entry != due_.end() && std::ssize(windows) < limit;
       ++entry) {
    if (entry->second->stored.record().status().state() == v1::WINDOW_STATE_QUEUED) continue;
    windows.push_back(entry->second);
  }
  return windows;
}

WindowPtr Catalogue::FirstAfter(const FeedIndex& index, const Key& feed, std::int64_t number) {
  const auto entry = index.upper_bound({feed.owner, feed.name, number});
  if (entry == index.end()) return nullptr;
  const auto& [owner, name, found] = entry->first;
  return owner == feed.owner && name == feed.name ? entry->second : nullptr;
}

WindowPtr Catalogue::NextInFeed(const Key& feed, std::int64_t sequence) const {
  const std::lock_guard lock(mutex_);
  return FirstAfter(placed_, feed, sequence);
}

WindowPtr Catalogue::NextToEvict(std::int64_t cutoff_micros) const {
  const std::lock_guard lock(mutex_);
  for (const std::string& owner : EvictionOrder(holdings_)) {
    const auto& [time, window] = *old_.at(owner).begin();
    if (time.first < cutoff_micros) return window;
  }
  return nullptr;
}

WindowPtr Catalogue::FirstEnded() const {
  const std::lock_guard lock(mutex_);
  return ended_.empty() ? nullptr : ended_.begin()->second;
}

std::vector<FeedPtr> Catalogue::IdleFeeds(std::int64_t cutoff_micros) const {
  const std::lock_guard lock(mutex_);
  std::vector<FeedPtr> idle;
  for (const auto& [name, feed] : feeds_) {
    if (feed->stored.has_state() && feed->stored.state_micros() < cutoff_micros &&
        !FirstAfter(placed_, {name.first, name.second}, 0)) {
      idle.push_back(feed);
    }
  }
  return idle;
}

std::vector<WindowPtr> Catalogue::Tombstones(std::int64_t cutoff_micros) const {
  const std::lock_guard lock(mutex_);
  std::vector<WindowPtr> old;
  for (const auto& [time, tombstone] : tombstones_) {
    if (time.first >= cutoff_micros) break;
    old.push_back(tombstone);
  }
  return old;
}

std::uint64_t Catalogue::OldestChunk() const {
  std::uint64_t oldest = std::numeric_limits<std::uint64_t>::max();
  const auto consider = [&](const Blob& blob) {
    for (const Blob::Piece& piece : blob.pieces()) {
      for (const std::uint64_t chunk : piece.chunks()) oldest = std::min(oldest, chunk);
    }
  };
  const std::lock_guard lock(mutex_);
  // A window's other blobs are younger than its input.
  for (const auto& [name, window] : windows_) consider(window->stored.input());
  for (const auto& [name, feed] : feeds_) consider(feed->stored.state());
  for (const auto& [name, stream] : streams_) {
    oldest = std::min<std::uint64_t>(oldest, FirstPieceSerial(stream->stored));
  }
  return oldest;
}

}  // namespace hindsight::server::jetstream

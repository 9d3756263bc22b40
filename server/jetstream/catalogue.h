// This server's copy of the stream of records, indexed for the questions that JetStream cannot
// answer: lists, places in the queue, and what to run or delete next.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <tuple>
#include <vector>

#include "server/backend/backend.h"
#include "server/jetstream/version.h"

namespace hindsight::server::jetstream {

// Safe to call from any thread. A window is open until it is settled, and due while it is open and
// no earlier window of its feed is.
class Catalogue {
 public:
  // In catalogue.cc. Each returns what it has stored, or null if it knows better already.
  WindowPtr Apply(StoredWindow window, std::uint64_t sequence);
  FeedPtr Apply(StoredFeed feed, std::uint64_t sequence);
  StreamPtr Apply(StreamRecord stream, std::uint64_t sequence);
  WindowPtr Apply(const Bulletin::Item& news);

  // Puts a tombstone in the place of this version, which has left the stream without one.
  WindowPtr Erase(const Key& window, std::uint64_t sequence);

  void DropTombstone(const WindowPtr& tombstone);

  // Windows that ended before this time count as old from now on.
  void MarkOld(std::int64_t cutoff_micros);

  // In catalogue_queries.cc.
  WindowPtr Window(const Key& window) const;
  FeedPtr Feed(const Key& feed) const;
  std::vector<FeedOfWindows> Feeds(const Key& from, int limit) const;
  StreamPtr StreamedFeed(const Key& feed) const;
  std::vector<StreamRecord> StreamedFeeds(const StreamQuery& query) const;
  Usage usage() const;

  // With its place in the queue and its latest progress.
  WindowRecord Describe(const StoredWindow& window) const;
  std::vector<WindowPtr> List(const ListQuery& query) const;

  // The windows of its feed that have no place yet, up to this one, oldest first.
  std::vector<WindowPtr> Unplaced(const WindowRecord& window) const;
  bool IsDue(std::int64_t serial) const;

  // The oldest of a caller's windows that are due and queued; and the next that are due and not.
  std::vector<WindowPtr> Runnable(const std::string& owner, bool allow_large, int limit) const;
  std::vector<WindowPtr> StartedAfter(std::int64_t serial, int limit) const;

  // These may find nothing.
  WindowPtr NextInFeed(const Key& feed, std::int64_t sequence) const;
  WindowPtr FirstEnded() const;
  WindowPtr NextToEvict(std::int64_t cutoff_micros) const;

  // Those without windows that still have a state from before this time.
  std::vector<FeedPtr> IdleFeeds(std::int64_t cutoff_micros) const;

  // Those from before this time, in an order that all servers agree on.
  std::vector<WindowPtr> Tombstones(std::int64_t cutoff_micros) const;

  // The lowest sequence number of a chunk that any record names.
  std::uint64_t OldestChunk() const;

 private:
  using Name = std::pair<std::string, std::string>;
  using FeedIndex = std::map<std::tuple<std::string, std::string, std::int64_t>, WindowPtr>;
  using TimeIndex = std::map<std::pair<std::int64_t, std::int64_t>, WindowPtr>;

  static WindowPtr FirstAfter(const FeedIndex& index, const Key& feed, std::int64_t number);
  void Index(const WindowPtr& window, bool present);
  void IndexDue(const WindowPtr& window, bool present);
  void Charge(const WindowPtr& window, bool present);

  mutable std::mutex mutex_;
  std::map<Name, WindowPtr> windows_;  // Tombstones too.
  std::map<Name, FeedPtr> feeds_;
  std::map<Key, StreamPtr> streams_;
  std::map<std::string, std::int64_t> stream_bytes_;                    // By owner.
  std::map<std::pair<std::string, std::int64_t>, WindowPtr> by_owner_;  // Then by serial.
  FeedIndex placed_;                                                    // Then by place.
  FeedIndex open_;                                                      // Then by serial.
  TimeIndex ended_;
  TimeIndex tombstones_;
  std::map<std::int64_t, WindowPtr> due_;
  std::map<std::pair<std::string, std::int64_t>, WindowPtr> runnable_;  // By owner and serial.
  std::map<std::string, TimeIndex> old_;                                // By owner.
  std::int64_t old_before_micros_ = 0;
  Holdings holdings_;
  std::vector<std::int64_t> queued_;  // Sorted serials.
  std::map<std::int64_t, Bulletin::Item> news_;
  std::int64_t bytes_ = 0;
};

}  // namespace hindsight::server::jetstream

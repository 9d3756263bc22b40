// One version of a record, and what can be told from it alone.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <utility>

#include "server/backend/backend.h"
#include "server/jetstream/messages.pb.h"

namespace hindsight::server::jetstream {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

template <typename Stored>
struct Version {
  explicit Version(Stored record = {}, std::uint64_t number = 0)
      : stored(std::move(record)), sequence(number) {}

  Stored stored;
  std::uint64_t sequence;  // 0, with an empty `stored`, if there is no such record.
  Clock::time_point seen = Clock::now();
};

// Never null, except where a function says that it may find nothing.
using WindowPtr = std::shared_ptr<const Version<StoredWindow>>;
using FeedPtr = std::shared_ptr<const Version<StoredFeed>>;
using StreamPtr = std::shared_ptr<const Version<StreamRecord>>;

WindowPtr MakeVersion(StoredWindow window, std::uint64_t sequence);
FeedPtr MakeVersion(StoredFeed feed, std::uint64_t sequence);
StreamPtr MakeVersion(StreamRecord stream, std::uint64_t sequence);

inline bool Exists(const StoredWindow& window) { return window.has_record() && !window.deleted(); }
inline bool HasSerial(const StoredWindow& window, std::int64_t serial) {
  return Exists(window) && window.record().serial() == serial;
}
inline bool AwaitsPlace(const WindowRecord& window) {
  return !window.status().feed().empty() && window.status().feed_sequence() == 0;
}
inline Key KeyOf(const WindowRecord& window) {
  return {window.owner(), window.status().window_id()};
}
inline Key FeedOf(const WindowRecord& window) { return {window.owner(), window.status().feed()}; }
std::int64_t EndMicros(const WindowRecord& window);

// Other servers learn of a deletion as they do of any change: from a message.
StoredWindow TombstoneOf(const WindowRecord& window);

// True while the run that began with `start` is the window's current one.
bool IsSameRun(const StoredWindow& window, const StoredWindow& start);

}  // namespace hindsight::server::jetstream

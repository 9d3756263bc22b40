#include "server/jetstream/version.h"

#include "server/backend/lifecycle.h"

namespace hindsight::server::jetstream {

std::int64_t EndMicros(const WindowRecord& window) { return Micros(window.status().end_time()); }

bool IsSameRun(const StoredWindow& window, const StoredWindow& start) {
  return HasSerial(window, start.record().serial()) && window.attempt() == start.attempt() &&
         window.record().status().state() == v1::WINDOW_STATE_RUNNING;
}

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

WindowPtr MakeVersion(StoredWindow window, std::uint64_t sequence) {
  if (window.record().serial() == 0) window.mutable_record()->set_serial(sequence);
  return std::make_shared<Version<StoredWindow>>(std::move(window), sequence);
}

StreamPtr MakeVersion(StreamRecord stream, std::uint64_t sequence) {
  return std::make_shared<Version<StreamRecord>>(std::move(stream), sequence);
}

FeedPtr MakeVersion(StoredFeed feed, std::uint64_t sequence) {
  return std::make_shared<Version<StoredFeed>>(std::move(feed), sequence);
}

}  // namespace hindsight::server::jetstream

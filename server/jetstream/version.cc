#include "server/jetstream/version.h"

#include "google/protobuf/util/time_util.h"

namespace hindsight::server::jetstream {

std::int64_t EndMicros(const WindowRecord& window) {
  return google::protobuf::util::TimeUtil::TimestampToMicroseconds(window.status().end_time());
}

bool IsSameRun(const StoredWindow& window, const StoredWindow& start) {
  return HasSerial(window, start.record().serial()) && window.attempt() == start.attempt() &&
         window.record().status().state() == v1::WINDOW_STATE_RUNNING;
}

WindowPtr MakeVersion(StoredWindow window, std::uint64_t sequence) {
  if (window.record().serial() == 0) window.mutable_record()->set_serial(sequence);
  return std::make_shared<Version<StoredWindow>>(std::move(window), sequence);
}

FeedPtr MakeVersion(StoredFeed feed, std::uint64_t sequence) {
  return std::make_shared<Version<StoredFeed>>(std::move(feed), sequence);
}

}  // namespace hindsight::server::jetstream

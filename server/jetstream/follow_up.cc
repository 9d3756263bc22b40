#include "server/jetstream/follow_up.h"

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/json_util.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server::jetstream {

// Places go out in order of serial, and the next only once the last has reached its window.
absl::StatusOr<WindowPtr> FollowUp::Place(const WindowPtr& window) {
  const WindowRecord& record = window->stored.record();
  if (!AwaitsPlace(record)) return window;
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, records_.Sync());
  for (const WindowPtr& next : catalogue->Unplaced(record)) {
    const std::int64_t serial = next->stored.record().serial();
    const auto reserve = [&](StoredFeed& feed) {
      if (feed.last_serial() >= serial) return false;
      feed.set_owner(record.owner());
      feed.set_name(record.status().feed());
      feed.set_last_serial(serial);
      feed.set_last_sequence(feed.last_sequence() + 1);
      return true;
    };
    HINDSIGHT_ASSIGN_OR_RETURN(const FeedPtr feed, records_.EditFeed(FeedOf(record), reserve));
    if (feed->stored.last_serial() != serial) continue;
    const auto assign = [&](StoredWindow& stored) {
      if (!HasSerial(stored, serial) || !AwaitsPlace(stored.record())) return false;
      stored.mutable_record()->mutable_status()->set_feed_sequence(feed->stored.last_sequence());
      return true;
    };
    HINDSIGHT_RETURN_IF_ERROR(records_.EditWindow(KeyOf(next->stored.record()), assign).status());
  }
  WindowPtr placed = catalogue->Window(KeyOf(record));
  return HasSerial(placed->stored, record.serial()) ? placed : window;
}

absl::Status FollowUp::Advance(WindowPtr window) {
  HINDSIGHT_ASSIGN_OR_RETURN(window, Place(window));
  const WindowRecord& record = window->stored.record();
  const bool owed = HasEnded(record) && !AwaitsPlace(record) && !window->stored.settled();
  return owed ? Settle(window->stored) : absl::OkStatus();
}

absl::Status FollowUp::Settle(const StoredWindow& window) {
  const WindowRecord& record = window.record();
  if (window.has_feed_state()) {
    Blob replaced;
    const auto hand_on = [&](StoredFeed& feed) {
      replaced.Clear();
      if (feed.state_sequence() >= record.status().feed_sequence()) return false;
      replaced = feed.state();
      *feed.mutable_state() = window.feed_state();
      feed.set_state_sequence(record.status().feed_sequence());
      feed.set_state_micros(EndMicros(record));
      return true;
    };
    HINDSIGHT_RETURN_IF_ERROR(records_.EditFeed(FeedOf(record), hand_on).status());
    pieces_.Discard(replaced);
  }
  HINDSIGHT_RETURN_IF_ERROR(Announce(record));
  const auto mark = [&](StoredWindow& stored) {
    if (!HasSerial(stored, record.serial()) || stored.settled()) return false;
    stored.set_settled(true);
    stored.clear_feed_state();
    return true;
  };
  return records_.EditWindow(KeyOf(record), mark).status();
}

absl::Status FollowUp::Announce(const WindowRecord& window) {
  google::protobuf::util::JsonPrintOptions style;
  style.preserve_proto_field_names = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(window.status(), &json, style).ok()) {
    return absl::InternalError("a window's status cannot be written as JSON");
  }
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  const std::string id = absl::StrCat(window.serial(), "-", EndMicros(window));
  return nats->Append(link_.names.Ended(window), json, {.message_id = id}).status();
}

absl::Status FollowUp::Repair() {
  constexpr int kWindowsPerTurn = 4;
  const std::vector<WindowPtr> windows =
      records_.known()->StartedAfter(last_inspected_, kWindowsPerTurn);
  last_inspected_ =
      std::ssize(windows) < kWindowsPerTurn ? 0 : windows.back()->stored.record().serial();
  for (const WindowPtr& window : windows) {
    if (Clock::now() - window->seen < Seconds(link_.options.ack_wait_seconds / 2)) continue;
    const WindowRecord& record = window->stored.record();
    if (HasEnded(record)) {
      HINDSIGHT_RETURN_IF_ERROR(Advance(window));
      continue;
    }
    // Without a ticket, nobody would notice if its worker died.
    HINDSIGHT_ASSIGN_OR_RETURN(const bool has_ticket, queue_.HasTicket(record));
    if (!has_ticket) HINDSIGHT_RETURN_IF_ERROR(queue_.Push(record).status());
  }
  return absl::OkStatus();
}

}  // namespace hindsight::server::jetstream

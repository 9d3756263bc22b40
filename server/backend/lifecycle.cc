#include "server/backend/lifecycle.h"

#include <algorithm>

#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/util/time_util.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

constexpr char kBusyPayload[] = "hindsight/busy";

void MoveTo(v1::WindowState state, WindowRecord& window) {
  v1::WindowStatus& status = *window.mutable_status();
  const bool cancelled = state == v1::WINDOW_STATE_QUEUED && status.cancel_requested();
  status.set_state(cancelled ? v1::WINDOW_STATE_CANCELLED : state);
  if (HasEnded(window)) *status.mutable_end_time() = Now();
}

}  // namespace

google::protobuf::Timestamp Now() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(
      std::chrono::duration_cast<std::chrono::microseconds>(now).count());
}

std::int64_t Micros(const google::protobuf::Timestamp& time) {
  return google::protobuf::util::TimeUtil::TimestampToMicroseconds(time);
}

std::int64_t MicrosAgo(double seconds) {
  const auto now = static_cast<double>(Micros(Now()));
  return static_cast<std::int64_t>(std::max(0.0, now - 1e6 * seconds));
}

bool HasEnded(const WindowRecord& window) {
  return window.status().state() >= v1::WINDOW_STATE_SUCCEEDED;
}

void ApplyStart(WindowRecord& window) {
  if (window.status().state() == v1::WINDOW_STATE_RUNNING) {
    window.set_interruptions(window.interruptions() + 1);
  }
  if (!window.status().has_start_time()) *window.mutable_status()->mutable_start_time() = Now();
  MoveTo(v1::WINDOW_STATE_RUNNING, window);
}

void ApplyUpdate(const Update& update, WindowRecord& window) {
  v1::WindowStatus& status = *window.mutable_status();
  *status.mutable_progress() = update.progress;
  status.set_error(update.error);
  if (update.revision) {
    status.set_revision(status.revision() + 1);
    status.set_track_count(update.revision->track_count);
    window.set_result_pages(std::ssize(update.revision->pages));
  }
  MoveTo(update.state, window);
}

void ApplyCancel(bool claimed, WindowRecord& window) {
  if (HasEnded(window)) return;
  window.mutable_status()->set_cancel_requested(true);
  if (!claimed) MoveTo(v1::WINDOW_STATE_CANCELLED, window);
}

absl::StatusOr<WindowRecord> Resubmitted(const WindowRecord& submitted, WindowRecord stored) {
  if (submitted.fingerprint() == stored.fingerprint() &&
      submitted.status().feed() == stored.status().feed()) {
    return stored;
  }
  return absl::AlreadyExistsError(absl::StrCat("window_id: \"", stored.status().window_id(),
                                               "\" is taken by a window with other content"));
}

void LogEviction(const std::string& owner, const std::string& window_id) {
  Log(LogLevel::kInfo, "window deleted to make room (--retention-size)",
      {{"window", window_id}, {"caller", owner}});
}

absl::Status NoSuchWindow(const std::string& window_id) {
  return absl::NotFoundError(absl::StrCat("window_id: there is no window \"", window_id, "\""));
}

absl::Status NoSuchFeed(const std::string& feed) {
  return absl::NotFoundError(absl::StrCat("feed: there is no feed \"", feed, "\""));
}

absl::Status Busy(const std::string& message) {
  absl::Status status = absl::ResourceExhaustedError(message);
  status.SetPayload(kBusyPayload, absl::Cord());
  return status;
}

bool IsBusy(const absl::Status& status) { return status.GetPayload(kBusyPayload).has_value(); }

}  // namespace hindsight::server

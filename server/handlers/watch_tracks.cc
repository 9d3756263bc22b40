#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/handlers/watch.h"

namespace hindsight::server::handlers {

namespace {

// Sends the status when it changes: at once for a new state, and otherwise at a bounded rate.
class ProgressSender {
 public:
  absl::Status Offer(const WindowRecord& window, Watch& watch) {
    const auto now = std::chrono::steady_clock::now();
    if (window.status().state() == state_ && now < next_) return absl::OkStatus();
    std::string status = window.status().SerializeAsString();
    if (status == last_) return absl::OkStatus();
    last_ = std::move(status);
    state_ = window.status().state();
    next_ = now + std::chrono::milliseconds(100);
    return watch.SendStatus(window);
  }

 private:
  std::string last_;
  v1::WindowState state_ = v1::WINDOW_STATE_UNSPECIFIED;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace

absl::Status WatchTracks(const Call& call, const v1::WatchTracksRequest& request,
                         UpdateWriter& writer) {
  HINDSIGHT_ASSIGN_OR_RETURN(const Key key, call.KeyOf(request.window_id()));
  if (request.after_revision() < 0) {
    return absl::InvalidArgumentError("after_revision: must not be negative");
  }
  Watch watch(call, Changes::WindowTopic(key.owner, key.name), writer);
  HINDSIGHT_ASSIGN_OR_RETURN(WindowRecord window, call.resources.backend.Get(key));
  HINDSIGHT_RETURN_IF_ERROR(watch.Admit());
  const std::int64_t serial = window.serial();
  std::int64_t sent = request.after_revision();
  ProgressSender progress;
  while (window.serial() == serial) {
    const bool ended = HasEnded(window);
    if (window.status().revision() > sent && (ended || !request.final_only())) {
      HINDSIGHT_ASSIGN_OR_RETURN(const bool whole, watch.SendTracks(window));
      if (whole && ended) return absl::OkStatus();
      if (whole) sent = window.status().revision();
    } else if (ended) {
      return watch.SendStatus(window);
    } else if (request.include_progress()) {
      HINDSIGHT_RETURN_IF_ERROR(progress.Offer(window, watch));
    }
    HINDSIGHT_RETURN_IF_ERROR(watch.WaitForChange());
    HINDSIGHT_ASSIGN_OR_RETURN(window, call.resources.backend.Get(key));
  }
  // It was deleted, and its id used again.
  return NoSuchWindow(key.name);
}

}  // namespace hindsight::server::handlers

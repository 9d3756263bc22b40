#include "server/handlers/watch.h"

#include "absl/strings/str_cat.h"
#include "proto/scratch.h"
#include "proto/status.h"
#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server::handlers {

Subscriber::Subscriber(const Call& call, const std::string& topic,
                       grpc::internal::ServerStreamingInterface& stream)
    : call_(call),
      stream_(stream),
      seat_(call.resources.watchers, call.caller),
      changes_(call.resources.backend.changes(), topic) {}

absl::Status Subscriber::Admit() {
  if (!seat_.Grow(1)) {
    return Busy(absl::StrCat("too many watchers: the limit is ",
                             call_.resources.limits.max_watchers,
                             NameLimit("--max-watchers", call_.caller.share)));
  }
  call_.context.AddInitialMetadata(proto::kWatchingHeader, "1");
  stream_.SendInitialMetadata();
  return absl::OkStatus();
}

absl::Status Subscriber::WaitForChange() {
  constexpr std::chrono::milliseconds kHangUpCheck(200);
  constexpr int kChecksPerReread = 5;
  for (int check = 0; check < kChecksPerReread; ++check) {
    const bool changed = changes_.Wait(kHangUpCheck);
    HINDSIGHT_RETURN_IF_ERROR(call_.CheckAlive());
    if (changed) break;
  }
  return absl::OkStatus();
}

absl::Status Watch::SendStatus(const WindowRecord& window) {
  v1::TracksUpdate update;
  *update.mutable_status() = window.status();
  return Send(writer_, update);
}

absl::StatusOr<bool> Watch::SendTracks(const WindowRecord& window) {
  for (int index = 0; index < window.result_pages(); ++index) {
    const proto::Scratch<v1::TracksUpdate> update;
    const absl::Status read =
        call_.resources.tracks
            .Read(window, window.status().revision(), index, *update->mutable_result())
            .status();
    if (absl::IsAborted(read)) return false;
    HINDSIGHT_RETURN_IF_ERROR(read);
    *update->mutable_status() = window.status();
    update->set_page_index(index);
    update->set_page_count(window.result_pages());
    HINDSIGHT_RETURN_IF_ERROR(Send(writer_, *update));
  }
  return true;
}

}  // namespace hindsight::server::handlers

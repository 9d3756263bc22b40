#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"

namespace hindsight::server::jetstream {

namespace {

absl::Status AdmitTo(Catalogue& catalogue, const std::string& owner, std::int64_t bytes,
                     const Admission& admission) {
  catalogue.MarkOld(MicrosAgo(admission.retention.min_age_seconds));
  return Admit(admission, catalogue.usage().callers, owner, bytes);
}

}  // namespace

// Only a refusal is worth a round trip to confirm.
absl::Status JetStreamBackend::CheckRoom(const std::string& owner, std::int64_t bytes,
                                         const Admission& admission) {
  if (AdmitTo(*store_.records.known(), owner, bytes, admission).ok()) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  return AdmitTo(*catalogue, owner, bytes, admission);
}

// The record is the point of no return: before it there are only pieces, which get swept, and
// after it any server can take the remaining steps.
absl::StatusOr<WindowRecord> JetStreamBackend::Submit(const Submission& submission,
                                                      const Admission& admission) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  WindowPtr window = catalogue->Window(KeyOf(submission.record));
  HINDSIGHT_ASSIGN_OR_RETURN(const bool erased, store_.records.ForgetIfErased(window));
  if (erased || !Exists(window->stored)) {
    HINDSIGHT_RETURN_IF_ERROR(
        AdmitTo(*catalogue, submission.record.owner(), submission.charged_bytes(), admission));
    HINDSIGHT_ASSIGN_OR_RETURN(window, Create(submission));
  }
  HINDSIGHT_ASSIGN_OR_RETURN(window, store_.follow_up.Place(window));
  return Resubmitted(submission.record, catalogue->Describe(window->stored));
}

// Returns another server's window if that has taken the id first.
absl::StatusOr<WindowPtr> JetStreamBackend::Create(const Submission& submission) {
  Draft draft(store_.pieces, store_.link.options);
  HINDSIGHT_ASSIGN_OR_RETURN(const Blob input, draft.Write(submission.parts));
  bool ours = false;
  auto window = store_.records.EditWindow(KeyOf(submission.record),
                                          [&](StoredWindow& stored) -> absl::StatusOr<bool> {
                                            ours = !Exists(stored);
                                            if (!ours) return false;
                                            HINDSIGHT_RETURN_IF_ERROR(draft.CheckFresh());
                                            stored.Clear();
                                            *stored.mutable_record() = submission.record;
                                            *stored.mutable_input() = input;
                                            return true;
                                          });
  if (ours) draft.Conclude(window.status());
  return window;
}

absl::StatusOr<bool> JetStreamBackend::RequestCancel(const Key& window) {
  bool ended_now = false;
  const auto cancel = [&](StoredWindow& stored) -> absl::StatusOr<bool> {
    ended_now = false;
    if (!Exists(stored)) return NoSuchWindow(window.name);
    WindowRecord& record = *stored.mutable_record();
    if (HasEnded(record) || record.status().cancel_requested()) return false;
    ApplyCancel(record.status().state() == v1::WINDOW_STATE_RUNNING, record);
    ended_now = HasEnded(record);
    return true;
  };
  HINDSIGHT_ASSIGN_OR_RETURN(const WindowPtr cancelled, store_.records.EditWindow(window, cancel));
  if (ended_now) store_.follow_up.Advance(cancelled).IgnoreError();
  return ended_now;
}

}  // namespace hindsight::server::jetstream

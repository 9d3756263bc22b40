#include <array>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"
#include "server/jetstream/jetstream_claim.h"

namespace hindsight::server::jetstream {

// The record is the point of no return: before it there are only pieces, which get swept, and
// after it any server can take the remaining steps.
absl::StatusOr<WindowRecord> JetStreamBackend::Submit(const Submission& submission,
                                                      std::int64_t max_queued) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  WindowPtr window = catalogue->Window(KeyOf(submission.record));
  const bool repeated = Exists(window->stored);
  if (!repeated) {
    if (catalogue->usage().queued_windows >= max_queued) return QueueFull(max_queued);
    HINDSIGHT_ASSIGN_OR_RETURN(window, Create(submission));
  }
  HINDSIGHT_ASSIGN_OR_RETURN(window, store_.follow_up.Place(window));
  WindowRecord record = catalogue->Describe(window->stored);
  if (!repeated) store_.follow_up.Advance(window).IgnoreError();
  return Resubmitted(submission.record, std::move(record));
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

absl::StatusOr<std::unique_ptr<Claim>> JetStreamBackend::Take(bool allow_large) {
  // News of a window comes a moment before its ticket.
  constexpr std::chrono::milliseconds kTicketDelay(50);
  constexpr int kMaxStaleTickets = 100;
  constexpr int kTakesPerSwap = 8;
  const WindowPtr expected = store_.records.known()->NextToRun(allow_large);
  std::array lanes = {Lane::kSmall, Lane::kLarge};
  // Only a pull finds a dead worker's ticket, so a busy lane must not always be asked first.
  const bool other_first = ++takes_ % kTakesPerSwap == 0;
  if ((expected && expected->stored.record().large()) != other_first) std::swap(lanes[0], lanes[1]);
  for (const Lane lane : lanes) {
    if (lane == Lane::kLarge && !allow_large) continue;
    const bool awaited = expected && LaneOf(expected->stored.record()) == lane;
    for (int stale = 0; stale < kMaxStaleTickets; ++stale) {
      HINDSIGHT_ASSIGN_OR_RETURN(const auto delivered,
                                 store_.queue.Pull(lane, (awaited ? 1 : 0) * kTicketDelay));
      if (!delivered) break;
      auto claim = Start(*delivered);
      if (!claim.ok()) store_.queue.HandBack(*delivered);
      if (!claim.ok() || *claim) return claim;
      store_.queue.Acknowledge(*delivered);
    }
  }
  return nullptr;
}

absl::StatusOr<std::unique_ptr<Claim>> JetStreamBackend::Start(const DeliveredTicket& delivered) {
  const Ticket& ticket = delivered.ticket;
  bool started = false;
  const auto start = [&](StoredWindow& stored) {
    started = HasSerial(stored, ticket.serial()) && !HasEnded(stored.record()) &&
              !AwaitsPlace(stored.record()) && store_.records.known()->IsDue(ticket.serial());
    if (!started) return false;
    ApplyStart(*stored.mutable_record());
    stored.set_attempt(stored.attempt() + 1);
    return true;
  };
  HINDSIGHT_ASSIGN_OR_RETURN(
      const WindowPtr window,
      store_.records.EditWindow({ticket.owner(), ticket.window_id()}, start));
  if (!started) return nullptr;
  return std::make_unique<JetStreamClaim>(store_, window, delivered);
}

}  // namespace hindsight::server::jetstream

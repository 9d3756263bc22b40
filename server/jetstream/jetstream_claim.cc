#include "server/jetstream/jetstream_claim.h"

#include <utility>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"

namespace hindsight::server::jetstream {
namespace {

absl::Status ClaimLost() { return absl::AbortedError("the window is no longer this worker's"); }

}  // namespace

JetStreamClaim::JetStreamClaim(SharedStore& store, const WindowPtr& start,
                               const DeliveredTicket& ticket)
    : store_(store), held_(store.held.Add(start, ticket)) {
  // A change may have been heard before there was anyone to tell.
  store_.held.Observe(store_.records.known()->Window(KeyOf(record())));
}

JetStreamClaim::~JetStreamClaim() {
  if (instruction() != Instruction::kAbandon) store_.queue.HandBack(held_.ticket);
  store_.held.Remove(held_);
}

void JetStreamClaim::ReportProgress(const v1::Progress& progress) {
  store_.held.ReportProgress(held_, progress);
}

absl::StatusOr<std::string> JetStreamClaim::ReadFeedState() {
  return store_.ReadFeedState(FeedOf(record()));
}

absl::Status JetStreamClaim::Commit(const Update& update) {
  const std::lock_guard lock(commit_mutex_);
  const bool last = update.state != v1::WINDOW_STATE_RUNNING;
  absl::StatusOr<WindowPtr> window = Store(update);
  if (absl::IsAborted(window.status()) && end_in_doubt_) window = FindOwnEnd();
  store_.held.ReportStorage(held_, window.status());
  end_in_doubt_ = last && !window.ok() && (end_in_doubt_ || absl::IsUnavailable(window.status()));
  if (!window.ok() || !last) return window.status();

  held_.instruction = Instruction::kAbandon;
  if (HasEnded((*window)->stored.record())) {
    store_.queue.Acknowledge(held_.ticket);
    store_.follow_up.Advance(*window).IgnoreError();
  } else {
    store_.queue.HandBack(held_.ticket);
  }
  return absl::OkStatus();
}

absl::StatusOr<WindowPtr> JetStreamClaim::Store(const Update& update) {
  if (instruction() == Instruction::kAbandon) return ClaimLost();
  Draft draft(store_.pieces, store_.link.options);
  Blob result;
  Blob feed_state;
  if (update.revision) {
    HINDSIGHT_ASSIGN_OR_RETURN(result, draft.Write(update.revision->pages));
  }
  if (update.feed_state) {
    HINDSIGHT_ASSIGN_OR_RETURN(feed_state, draft.Write({&*update.feed_state, 1}));
  }
  Blob replaced;
  auto window =
      store_.records.EditWindow(KeyOf(record()), [&](StoredWindow& stored) -> absl::StatusOr<bool> {
        if (!IsSameRun(stored, held_.start->stored)) return ClaimLost();
        HINDSIGHT_RETURN_IF_ERROR(draft.CheckFresh());
        ApplyUpdate(update, *stored.mutable_record());
        if (update.revision) replaced = std::exchange(*stored.mutable_result(), result);
        if (update.feed_state) *stored.mutable_feed_state() = feed_state;
        return true;
      });
  draft.Conclude(window.status());
  if (window.ok()) store_.pieces.Discard(replaced);
  return window;
}

absl::StatusOr<WindowPtr> JetStreamClaim::FindOwnEnd() {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  WindowPtr window = catalogue->Window(KeyOf(record()));
  const bool own = HasSerial(window->stored, record().serial()) &&
                   window->stored.attempt() == held_.start->stored.attempt();
  if (!own) return ClaimLost();
  return window;
}

}  // namespace hindsight::server::jetstream

#include <algorithm>

#include "proto/status_macros.h"
#include "server/backend/lifecycle.h"
#include "server/jetstream/jetstream_backend.h"
#include "server/jetstream/jetstream_claim.h"

namespace hindsight::server::jetstream {
namespace {

// The windows to try, best first. Other servers may be starting the first few.
std::vector<WindowPtr> Candidates(const Catalogue& catalogue, Turns& turns,
                                  const Vacancy& vacancy) {
  constexpr int kMaxCandidates = 16;
  std::vector<WindowPtr> windows;
  for (const std::string& owner : turns.Order(catalogue.usage().callers, vacancy)) {
    const int wanted = kMaxCandidates - static_cast<int>(windows.size());
    if (wanted == 0) break;
    std::ranges::move(catalogue.Runnable(owner, vacancy.allow_large, wanted),
                      std::back_inserter(windows));
  }
  return windows;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Claim>> JetStreamBackend::Take(const Vacancy& vacancy) {
  // Only a pull finds a dead worker's ticket, so a busy lane must not always be asked first.
  constexpr int kTakesPerSwap = 8;
  const bool orphans_first = ++takes_ % kTakesPerSwap == 0;
  auto claim = orphans_first ? TakeOrphaned(vacancy) : TakeQueued(vacancy);
  if (!claim.ok() || *claim) return claim;
  return orphans_first ? TakeQueued(vacancy) : TakeOrphaned(vacancy);
}

// The ticket that arrives may be another, such as one that was handed back. That has waited longer.
absl::StatusOr<std::unique_ptr<Claim>> JetStreamBackend::TakeQueued(const Vacancy& vacancy) {
  // A consumer hears of a ticket a moment after its stream.
  constexpr std::chrono::milliseconds kTicketDelay(50);
  if (Candidates(*store_.records.known(), turns_, vacancy).empty()) return nullptr;
  HINDSIGHT_ASSIGN_OR_RETURN(const auto catalogue, store_.records.Sync());
  for (const WindowPtr& window : Candidates(*catalogue, turns_, vacancy)) {
    const WindowRecord& record = window->stored.record();
    HINDSIGHT_RETURN_IF_ERROR(store_.follow_up.Place(window).status());
    HINDSIGHT_ASSIGN_OR_RETURN(const bool pushed, store_.queue.Push(record));
    auto claim = Pull(LaneOf(record), (pushed ? 1 : 0) * kTicketDelay);
    if (pushed || !claim.ok() || *claim) return claim;
  }
  return nullptr;
}

absl::StatusOr<std::unique_ptr<Claim>> JetStreamBackend::TakeOrphaned(const Vacancy& vacancy) {
  const bool any_running =
      std::ranges::any_of(store_.records.known()->usage().callers, [&](const auto& caller) {
        return caller.second.running_windows > 0 &&
               !vacancy.excluded_callers.contains(caller.first);
      });
  if (!any_running) return nullptr;
  if (vacancy.allow_large) {
    if (auto claim = Pull(Lane::kLarge, {}); !claim.ok() || *claim) return claim;
  }
  return Pull(Lane::kSmall, {});
}

absl::StatusOr<std::unique_ptr<Claim>> JetStreamBackend::Pull(Lane lane,
                                                              std::chrono::milliseconds patience) {
  constexpr int kMaxStaleTickets = 100;
  for (int stale = 0; stale < kMaxStaleTickets; ++stale) {
    HINDSIGHT_ASSIGN_OR_RETURN(const auto delivered, store_.queue.Pull(lane, patience));
    if (!delivered) break;
    auto claim = Start(*delivered);
    if (!claim.ok()) store_.queue.HandBack(*delivered);
    if (!claim.ok() || *claim) return claim;
    store_.queue.Acknowledge(*delivered);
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
  turns_.Serve(ticket.owner());
  return std::make_unique<JetStreamClaim>(store_, window, delivered);
}

}  // namespace hindsight::server::jetstream

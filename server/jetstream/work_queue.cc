#include "server/jetstream/work_queue.h"

#include "proto/status_macros.h"

namespace hindsight::server::jetstream {

absl::StatusOr<bool> WorkQueue::Push(const WindowRecord& window) {
  Ticket ticket;
  ticket.set_serial(window.serial());
  ticket.set_owner(window.owner());
  ticket.set_window_id(window.status().window_id());
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  HINDSIGHT_ASSIGN_OR_RETURN(
      const auto sequence,
      nats->Append(link_.names.Ticket(window), ticket.SerializeAsString(), {.last_sequence = 0}));
  return sequence.has_value();
}

// No consumer reads the probe. If it is left behind, Sweep() takes it for a stale ticket.
bool WorkQueue::IsFull() {
  const auto nats = link_.Get();
  if (!nats.ok()) return false;
  const auto probe = (*nats)->Append(link_.names.queue.root + "probe", "");
  if (const auto sequence = probe.value_or(std::nullopt)) {
    (*nats)->Remove(link_.names.queue, *sequence).IgnoreError();
  }
  return absl::IsResourceExhausted(probe.status());
}

absl::StatusOr<bool> WorkQueue::HasTicket(const WindowRecord& window) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  return nats->Contains(link_.names.queue, link_.names.Ticket(window));
}

absl::StatusOr<std::optional<DeliveredTicket>> WorkQueue::Pull(Lane lane,
                                                               std::chrono::milliseconds patience) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  HINDSIGHT_ASSIGN_OR_RETURN(const auto delivery,
                             nats->Pull(link_.names.queue, Names::Consumer(lane), patience));
  if (!delivery) return std::nullopt;
  DeliveredTicket delivered{.reply_subject = delivery->reply_subject};
  // A damaged ticket names no window, and so is dropped like any stale one.
  if (!delivered.ticket.ParseFromString(delivery->data)) delivered.ticket.Clear();
  return delivered;
}

absl::Status WorkQueue::Sweep(absl::FunctionRef<bool(const Ticket&)> is_stale) {
  constexpr int kMaxTickets = 500;
  HINDSIGHT_ASSIGN_OR_RETURN(const auto nats, link_.Get());
  for (int count = 0; count < kMaxTickets; ++count) {
    HINDSIGHT_ASSIGN_OR_RETURN(const auto oldest, nats->ReadAfter(link_.names.queue, 0));
    if (Ticket ticket; !oldest || (ticket.ParseFromString(oldest->data()) && !is_stale(ticket)))
      break;
    HINDSIGHT_RETURN_IF_ERROR(nats->Remove(link_.names.queue, oldest->seq()));
  }
  return absl::OkStatus();
}

void WorkQueue::Reply(const DeliveredTicket& delivered, std::string_view word) {
  if (const auto nats = link_.Get(); nats.ok()) {
    (*nats)->Publish(delivered.reply_subject, word).IgnoreError();
  }
}

}  // namespace hindsight::server::jetstream

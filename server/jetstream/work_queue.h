// The work-queue stream, which holds a ticket for each window that runs. A worker with room writes
// the ticket of the window whose turn it is, and pulls it. JetStream gives a ticket to one worker
// at a time, and to another once that one falls silent.
#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/jetstream/messages.pb.h"
#include "server/jetstream/nats/link.h"

namespace hindsight::server::jetstream {

struct DeliveredTicket {
  Ticket ticket;
  std::string reply_subject;
};

class WorkQueue {
 public:
  explicit WorkQueue(Link& link) : link_(link) {}

  // False, and does nothing, if the window has a ticket already.
  absl::StatusOr<bool> Push(const WindowRecord& window);
  absl::StatusOr<bool> HasTicket(const WindowRecord& window);

  absl::StatusOr<std::optional<DeliveredTicket>> Pull(Lane lane,
                                                      std::chrono::milliseconds patience);

  // A 2.9 replica that hears of an acknowledgement before the ticket keeps that for ever. This
  // removes the oldest tickets for as long as `is_stale` says so.
  absl::Status Sweep(absl::FunctionRef<bool(const Ticket&)> is_stale);

  // Whether NATS refuses writes for lack of room, which only a write can tell.
  bool IsFull();

  // If one of these is lost, the ticket is merely delivered again after the acknowledgement wait.
  void Acknowledge(const DeliveredTicket& delivered) { Reply(delivered, "+ACK"); }
  void HandBack(const DeliveredTicket& delivered) { Reply(delivered, "-NAK"); }
  void KeepAlive(const DeliveredTicket& delivered) { Reply(delivered, "+WPI"); }

 private:
  void Reply(const DeliveredTicket& delivered, std::string_view word);

  Link& link_;
};

}  // namespace hindsight::server::jetstream

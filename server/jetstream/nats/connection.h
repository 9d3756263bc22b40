// One connection to NATS, which libnats moves to another node when its own fails.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

#include "absl/status/statusor.h"
#include "server/jetstream/messages.pb.h"
#include "server/jetstream/nats/handles.h"
#include "server/jetstream/nats/names.h"

namespace hindsight::server::jetstream {

struct Delivery {
  std::string data;
  std::string reply_subject;
};

struct Precondition {
  // The sequence number of the subject's last message. 0 means that it has none.
  std::optional<std::uint64_t> last_sequence;
  // Must be new to the stream's duplicate window.
  std::string message_id;
};

// Safe to call from any thread. After UNAVAILABLE, a write may or may not have happened.
class Connection {
 public:
  // Hears of a message, and of its sequence number if a stream has republished it.
  using Listener = std::function<void(const std::string& data, std::optional<std::uint64_t>)>;

  Connection() = default;
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  // Call once. The listener has a thread of its own.
  absl::Status Open(natsOptions* options, const std::string& subjects, Listener listener);

  natsConnStatus state() const { return natsConnection_Status(connection_.get()); }
  std::int64_t max_payload() const { return natsConnection_GetMaxPayload(connection_.get()); }
  jsCtx* context() const { return context_.get(); }

  absl::Status Publish(const std::string& subject, std::string_view data);
  absl::StatusOr<std::string> Request(const std::string& subject, std::string_view data);

  // In streams.cc. The stream's leader answers each of these.

  // The new message's sequence number, or none if the precondition does not hold.
  absl::StatusOr<std::optional<std::uint64_t>> Append(const std::string& subject,
                                                      std::string_view data,
                                                      const Precondition& precondition = {});
  absl::StatusOr<std::optional<std::string>> Read(const Stream& stream, std::uint64_t sequence);
  absl::StatusOr<std::optional<MessageReply::Stored>> ReadAfter(const Stream& stream,
                                                                std::uint64_t sequence);
  absl::StatusOr<bool> Contains(const Stream& stream, const std::string& subject);
  absl::StatusOr<std::optional<Delivery>> Pull(const Stream& stream, const std::string& consumer,
                                               std::chrono::milliseconds patience);
  // To remove what is already gone is no error.
  absl::Status Remove(const Stream& stream, std::uint64_t sequence);
  // Only its numbers may be used.
  absl::StatusOr<jsStreamState> StateOf(const Stream& stream);

  // Describes the outcome of this thread's last call of libnats.
  absl::Status Check(natsStatus status, jsErrCode code = {}, const std::string& description = "");

  // Set at first, and by any failure which suggests that a stream or a consumer is missing.
  std::atomic<bool> doubts_streams = true;

 private:
  Handle<natsConnection, natsConnection_Destroy> connection_;
  Handle<jsCtx, jsCtx_Destroy> context_;
  SubscriptionHandle subscription_;
  std::jthread listener_;
};

}  // namespace hindsight::server::jetstream

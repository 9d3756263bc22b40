// What the watches share. Each runs on its own thread and reads the newest state whenever it
// is ready to send, so nothing piles up behind a slow reader.
#pragma once

#include <string>

#include "server/handlers/handlers.h"

namespace hindsight::server::handlers {

class Subscriber {
 public:
  Subscriber(const Call& call, const std::string& topic,
             grpc::internal::ServerStreamingInterface& stream);

  // Counts the watcher against the limit.
  absl::Status Admit();

  // Returns when the topic has changed, or after a while anyway: a place in the queue changes
  // without notice. Fails if the watch should end.
  absl::Status WaitForChange();

 protected:
  const Call& call_;

 private:
  grpc::internal::ServerStreamingInterface& stream_;
  Quota::Lease seat_;
  Subscription changes_;
};

template <typename Message>
absl::Status Send(Writer<Message>& writer, const Message& message) {
  return writer.Write(message) ? absl::OkStatus() : absl::CancelledError("the caller hung up");
}

// A subscriber to windows.
class Watch : public Subscriber {
 public:
  Watch(const Call& call, const std::string& topic, UpdateWriter& writer)
      : Subscriber(call, topic, writer), writer_(writer) {}

  absl::Status SendStatus(const WindowRecord& window);

  // Sends every page. False if the revision was replaced before that was done.
  absl::StatusOr<bool> SendTracks(const WindowRecord& window);

 private:
  UpdateWriter& writer_;
};

}  // namespace hindsight::server::handlers

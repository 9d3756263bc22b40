// Reads a stream from the server across broken connections.
#pragma once

#include <functional>

#include "client/library/retry.h"
#include "proto/scratch.h"
#include "proto/status.h"

namespace hindsight {

// Calls `open` again whenever the stream breaks, and hands `on_message` each message until it
// fails.
template <typename Message, typename Open, typename OnMessage>
absl::Status FollowStream(Connection& connection, const std::function<bool()>& should_stop,
                          const Open& open, const OnMessage& on_message) {
  for (Retry retry(connection, should_stop);;) {
    grpc::ClientContext context;
    connection.Authorize(context);
    const auto reader = open(context);
    std::jthread canceller = CancelOnceTrue(should_stop, context);
    // The server sends headers as soon as it accepts a watch, which may then be quiet for hours.
    reader->WaitForInitialMetadata();
    if (context.GetServerInitialMetadata().contains(proto::kWatchingHeader)) retry.Reset();
    for (proto::Scratch<Message> message; reader->Read(message.get()); message.Reset()) {
      if (absl::Status taken = on_message(*message); !taken.ok()) {
        context.TryCancel();
        return taken;
      }
    }
    const grpc::Status status = reader->Finish();
    canceller = {};
    if (auto outcome = retry.Settle(status, context)) return *std::move(outcome);
  }
}

}  // namespace hindsight

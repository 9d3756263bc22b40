// The way to NATS for as long as the server runs, whether or not NATS can be reached.
#pragma once

#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/jetstream/jetstream_options.h"
#include "server/jetstream/nats/connection.h"

namespace hindsight::server::jetstream {

class Link {
 public:
  // The listener hears all of `names.live_root`.
  Link(const JetStreamOptions& given, Connection::Listener listener)
      : options(given), names(given.prefix), listener_(std::move(listener)) {}

  // Connects and provisions where that is needed. Call it now and then, from one thread at a time.
  absl::Status Restore();

  // Fails at once, with the cause, while there is no connection.
  absl::StatusOr<std::shared_ptr<Connection>> Get() const;

  // The listener is not called once this returns, unless a connection is still in use.
  void Close();

  const JetStreamOptions options;
  const Names names;

 private:
  absl::Status Prepare();

  const Connection::Listener listener_;
  std::shared_ptr<Connection> candidate_;  // Perhaps not provisioned yet.

  mutable std::mutex mutex_;
  absl::StatusOr<std::shared_ptr<Connection>> ready_;
};

}  // namespace hindsight::server::jetstream

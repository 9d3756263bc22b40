#include "server/jetstream/nats/link.h"

#include "proto/status_macros.h"
#include "server/jetstream/nats/connect.h"
#include "server/jetstream/nats/provision.h"

namespace hindsight::server::jetstream {

namespace {

absl::Status Disconnected() {
  return absl::UnavailableError("NATS is unavailable: the connection is lost");
}

}  // namespace

absl::Status Link::Restore() {
  absl::Status status = Prepare();
  const std::lock_guard lock(mutex_);
  if (status.ok()) {
    ready_ = candidate_;
  } else if (!ready_.ok() || *ready_ != candidate_ || !absl::IsUnavailable(status)) {
    // A connection that has worked is kept through a change of leader, for the heartbeats.
    ready_ = absl::UnavailableError(status.message());
  }
  return status;
}

absl::Status Link::Prepare() {
  // libnats reconnects by itself, but gives up once its credentials are refused.
  if (!candidate_ || candidate_->state() == NATS_CONN_STATUS_CLOSED) {
    candidate_.reset();
    OptionsHandle prepared;
    HINDSIGHT_RETURN_IF_ERROR(PrepareToConnect(options, prepared));
    auto fresh = std::make_shared<Connection>();
    HINDSIGHT_RETURN_IF_ERROR(fresh->Open(prepared.get(), names.live_root + ">", listener_));
    candidate_ = std::move(fresh);
  }
  if (candidate_->state() != NATS_CONN_STATUS_CONNECTED) return Disconnected();
  if (!candidate_->doubts_streams.exchange(false)) return absl::OkStatus();
  absl::Status status = Provision(*candidate_, names, options);
  if (!status.ok()) candidate_->doubts_streams = true;
  return status;
}

absl::StatusOr<std::shared_ptr<Connection>> Link::Get() const {
  std::unique_lock lock(mutex_);
  auto ready = ready_;
  lock.unlock();
  if (ready.ok() && (*ready)->state() != NATS_CONN_STATUS_CONNECTED) return Disconnected();
  return ready;
}

void Link::Close() {
  {
    const std::lock_guard lock(mutex_);
    ready_ = Disconnected();
  }
  candidate_.reset();
}

}  // namespace hindsight::server::jetstream

#include "server/server.h"

#include <condition_variable>
#include <mutex>

#include "absl/synchronization/mutex.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/server_builder.h"
#include "proto/status_macros.h"
#include "server/access/credentials.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

constexpr std::chrono::milliseconds kMaintenanceInterval(500);

// Calls that are still open after this, such as a stalled watch, are cut off.
constexpr std::chrono::seconds kDrainTime(1);

// Each open call has a thread. This many are allowed besides the watches.
constexpr int kMaxOtherCalls = 2000;

void Configure(grpc::ServerBuilder& builder, const Limits& limits) {
  const auto watchers = static_cast<int>(std::min<std::int64_t>(limits.max_watchers, 1'000'000));
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(watchers + kMaxOtherCalls));
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // Otherwise a second server on the same port would silently get half of the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Pings in both directions find the watches whose other end has vanished.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  // Idle threads are kept, instead of one being started for nearly every call.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 8);
}

}  // namespace

Server::Server(const ServerOptions& options, Backend& backend)
    : options_(options),
      backend_(backend),
      authenticator_(options.access),
      resources_(backend, options.limits, metrics_),
      service_(resources_, authenticator_) {}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options,
                                                      Backend& backend) {
  auto server = std::make_unique<Server>(options, backend);
  HINDSIGHT_RETURN_IF_ERROR(server->Listen());
  server->workers_ = std::make_unique<WorkerPool>(backend, options.workers,
                                                  options.limits.max_run_seconds, server->metrics_);
  server->metrics_.workers.Set(options.workers.workers);
  server->maintainer_ = std::jthread([&self = *server](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (!stop.stop_requested()) {
      self.Maintain();
      sleeper.wait_for(lock, stop, kMaintenanceInterval, [] { return false; });
    }
  });
  return server;
}

absl::Status Server::Listen() {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto credentials,
                             MakeCredentials(options_.access, options_.listen));
  HINDSIGHT_RETURN_IF_ERROR(authenticator_.LoadTokens());
  if (!options_.metrics_listen.empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(metrics_port_, metrics_.Expose(options_.metrics_listen));
  }
  // Debian builds Abseil with this debugging aid on, and it puts a global lock behind each of
  // gRPC's.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  Configure(builder, options_.limits);
  builder.AddListeningPort(options_.listen, credentials, &port_);
  if (options_.take_calls) builder.RegisterService(&service_);
  std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> guards;
  guards.push_back(GuardReflection(authenticator_));
  builder.experimental().SetInterceptorCreators(std::move(guards));
  grpc_ = builder.BuildAndStart();
  if (!grpc_) {
    return absl::FailedPreconditionError(absl::StrCat(
        "--listen: cannot listen on ", options_.listen, ": it is in use or not this machine's",
        options_.access.tls_key_file.empty() ? "" : ", or the TLS files are not a valid set"));
  }
  grpc_->GetHealthCheckService()->SetServingStatus(v1::TrackingService::service_full_name(), true);
  return absl::OkStatus();
}

void Server::Maintain() {
  resources_.tracks.DropIdle();
  metrics_.watchers.Set(resources_.watchers.used());
  metrics_.running_windows.Set(workers_->running());
  const absl::StatusOr<Usage> usage = backend_.Measure();
  grpc_->GetHealthCheckService()->SetServingStatus(usage.ok());
  metrics_.ready.Set(usage.ok() ? 1 : 0);
  absl::Status health = usage.status();
  if (usage.ok()) {
    metrics_.queued_windows.Set(usage->queued_windows);
    metrics_.stored_bytes.Set(usage->stored_bytes);
    health = backend_.Expire(options_.retention);
  }
  if (health.code() != health_.code()) {
    Log(health.ok() ? LogLevel::kInfo : LogLevel::kError,
        health.ok() ? "storage has recovered" : "storage is failing", {{"error", health}});
  }
  health_ = health;
}

Server::~Server() {
  if (!grpc_) return;
  resources_.shutting_down = true;
  if (workers_) workers_->RequestStop();
  maintainer_ = {};
  grpc_->GetHealthCheckService()->Shutdown();
  grpc_->Shutdown(std::chrono::system_clock::now() + kDrainTime);
}

}  // namespace hindsight::server

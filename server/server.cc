#include "server/server.h"

#include <condition_variable>
#include <mutex>

#include "absl/synchronization/mutex.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/health_check_service_interface.h"
#include "grpcpp/server_builder.h"
#include "proto/health.h"
#include "proto/status_macros.h"
#include "server/network/grpc_settings.h"
#include "server/streams/upkeep.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

// Calls that are still open after this, such as a stalled watch, are cut off.
constexpr std::chrono::seconds kDrainTime(1);

std::jthread Repeat(std::chrono::milliseconds interval, std::function<void()> chore) {
  return std::jthread([interval, chore = std::move(chore)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any sleeper;
    while (!stop.stop_requested()) {
      chore();
      sleeper.wait_for(lock, stop, interval, [] { return false; });
    }
  });
}

// Where descriptors are short, watches must leave connections for other calls.
ServerOptions FitToOpenFiles(ServerOptions options) {
  Limits& limits = options.limits;
  const std::int64_t connections = MakeRoomForConnections(limits.max_connections);
  if (connections == limits.max_connections) return options;
  limits.max_connections = connections;
  limits.max_watchers = std::min(limits.max_watchers, connections - connections / 4);
  Log(LogLevel::kWarning, "limits lowered to fit the hard limit on open files",
      {{"max_connections", limits.max_connections}, {"max_watchers", limits.max_watchers}});
  return options;
}

}  // namespace

Server::Server(const ServerOptions& options, Backend& backend)
    : options_(FitToOpenFiles(options)),
      backend_(backend),
      authenticator_(options_.access),
      certificates_(options_.access),
      resources_(backend, options_.limits, options_.retention, metrics_),
      scrubber_(backend),
      tracking_service_(Service::Api::kTracking, resources_, authenticator_),
      feed_service_(Service::Api::kFeeds, resources_, authenticator_) {}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const ServerOptions& options,
                                                      Backend& backend) {
  auto server = std::make_unique<Server>(options, backend);
  HINDSIGHT_RETURN_IF_ERROR(server->Listen());
  server->workers_ = std::make_unique<WorkerPool>(backend, options.workers,
                                                  options.limits.max_run_seconds, server->metrics_);
  server->steppers_ = std::make_unique<StreamPool>(
      backend, options.workers, options.limits.max_run_seconds, server->metrics_);
  server->metrics_.workers.Set(options.workers.workers);
  server->maintainer_ =
      Repeat(std::chrono::milliseconds(500), [&self = *server] { self.Maintain(); });
  server->patroller_ = Repeat(std::chrono::seconds(1), [&self = *server] { self.Patrol(); });
  return server;
}

absl::Status Server::ReloadCredentials() {
  absl::Status status = authenticator_.LoadTokens();
  status.Update(certificates_.Load());
  return status;
}

absl::Status Server::Listen() {
  HINDSIGHT_RETURN_IF_ERROR(CheckAccess(options_.access, options_.listen));
  HINDSIGHT_RETURN_IF_ERROR(ReloadCredentials());
  HINDSIGHT_RETURN_IF_ERROR(listener_.Bind(options_.listen));
  if (!options_.metrics_listen.empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(metrics_port_, metrics_.Expose(options_.metrics_listen));
  }
  // Debian builds Abseil with this debugging aid on, and it puts a global lock behind each of
  // gRPC's.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  ConfigureGrpc(builder, options_.limits);
  auto acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      certificates_.MakeCredentials());
  if (options_.take_calls)
    builder.RegisterService(&tracking_service_).RegisterService(&feed_service_);
  std::vector<std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>> guards;
  guards.push_back(GuardReflection(authenticator_));
  builder.experimental().SetInterceptorCreators(std::move(guards));
  grpc_ = builder.BuildAndStart();
  if (!grpc_) return absl::FailedPreconditionError("gRPC cannot start, or refuses the TLS files");
  for (const char* name :
       {v1::TrackingService::service_full_name(), v1::FeedService::service_full_name(),
        proto::kReadinessService, proto::kLivenessService}) {
    grpc_->GetHealthCheckService()->SetServingStatus(name, true);
  }
  listener_.Start(std::move(acceptor), options_.limits.max_connections);
  return absl::OkStatus();
}

void Server::Maintain() {
  resources_.tracks.DropIdle();
  metrics_.watchers.Set(resources_.watchers.used());
  metrics_.upload_bytes.Set(upload_bytes());
  metrics_.running_windows.Set(workers_->running());
  const absl::StatusOr<Usage> usage = backend_.Measure();
  backend_.NoteIfDamaged(usage.status());
  if (!usage.ok()) return ReportHealth(usage.status(), /*reachable=*/false);
  metrics_.queued_windows.Set(usage->queued_windows);
  metrics_.runnable_windows.Set(usage->runnable_windows);
  metrics_.stored_bytes.Set(usage->stored_bytes);
  metrics_.storage_full.Set(usage->full ? 1 : 0);
  const bool alone = options_.take_calls && authenticator_.HasOneCaller();
  const double share = alone ? 1 : options_.limits.caller_share;
  workers_->HoldBack(OverdrawnCallers(usage->callers, options_.retention.max_bytes, share));

  absl::Status storage = backend_.Expire(options_.retention);
  // Only a server that takes calls knows the share by which it admits scans.
  if (options_.take_calls) {
    storage.Update(KeepUpStreams(backend_.streams(), options_.retention, share, *usage, metrics_));
  }
  backend_.NoteIfDamaged(storage);
  // A server that only runs windows would read the same data again.
  if (options_.take_calls) scrubber_.Step(usage->callers);
  if (usage->full) storage = absl::ResourceExhaustedError("there is no room to write");
  if (options_.take_calls && scrubber_.damaged()) storage = absl::DataLossError("it is damaged");
  ReportHealth(storage, /*reachable=*/true);
}

// A server whose storage is full or damaged stays ready: callers must still fetch and delete.
void Server::ReportHealth(const absl::Status& storage, bool reachable) {
  grpc::HealthCheckServiceInterface& checks = *grpc_->GetHealthCheckService();
  checks.SetServingStatus("", storage.ok());
  checks.SetServingStatus(v1::TrackingService::service_full_name(), storage.ok());
  checks.SetServingStatus(v1::FeedService::service_full_name(), storage.ok());
  checks.SetServingStatus(proto::kReadinessService, reachable);
  metrics_.ready.Set(reachable ? 1 : 0);
  metrics_.storage_damaged.Set(absl::IsDataLoss(storage) ? 1 : 0);
  if (storage.code() != health_.code()) {
    Log(storage.ok() ? LogLevel::kInfo : LogLevel::kError,
        storage.ok() ? "storage has recovered" : "storage is failing", {{"error", storage}});
  }
  health_ = storage;
}

void Server::Patrol() {
  resources_.stalls.CancelOlderThan(
      std::chrono::duration<double>(options_.limits.upload_timeout_seconds));
  prometheus::Counter& refused = metrics_.refused_connections;
  refused.Increment(static_cast<double>(listener_.refused()) - refused.Value());
  const absl::Status credentials = ReloadCredentials();
  if (!credentials.ok() && credentials != credentials_) {
    Log(LogLevel::kError, "credentials not reloaded", {{"error", credentials}});
  }
  credentials_ = credentials;
}

Server::~Server() {
  if (!grpc_) return;
  resources_.shutting_down = true;
  if (workers_) workers_->RequestStop();
  if (steppers_) steppers_->RequestStop();
  maintainer_ = {};
  patroller_ = {};
  listener_.Stop();
  grpc_->GetHealthCheckService()->Shutdown();
  grpc_->Shutdown(std::chrono::system_clock::now() + kDrainTime);
}

}  // namespace hindsight::server

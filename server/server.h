// The whole service: gRPC in front, workers behind, and a back end between them.
#pragma once

#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "grpcpp/server.h"
#include "server/access/authenticator.h"
#include "server/backend/backend.h"
#include "server/handlers/service.h"
#include "server/server_options.h"
#include "server/telemetry/metrics.h"
#include "server/workers/worker_pool.h"

namespace hindsight::server {

// Destruction is the graceful shutdown: running windows are checkpointed and go back to the queue.
class Server {
 public:
  // The back end must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const ServerOptions& options,
                                                       Backend& backend);

  Server(const ServerOptions& options, Backend& backend);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  // The ports in use, which matters where 0 was asked for.
  int port() const { return port_; }
  int metrics_port() const { return metrics_port_; }

  absl::Status ReloadTokens() { return authenticator_.LoadTokens(); }

 private:
  absl::Status Listen();

  // Applies retention, and refreshes readiness and the gauges.
  void Maintain();

  const ServerOptions options_;
  Backend& backend_;
  Metrics metrics_;
  Authenticator authenticator_;
  Resources resources_;
  Service service_;
  int port_ = 0;
  int metrics_port_ = 0;
  absl::Status health_;
  std::unique_ptr<grpc::Server> grpc_;
  std::unique_ptr<WorkerPool> workers_;
  std::jthread maintainer_;
};

}  // namespace hindsight::server

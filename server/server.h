// The whole service: gRPC in front, workers behind, and a back end between them.
#pragma once

#include <memory>
#include <string>
#include <thread>

#include "absl/status/statusor.h"
#include "grpcpp/server.h"
#include "server/access/authenticator.h"
#include "server/access/certificates.h"
#include "server/backend/backend.h"
#include "server/backend/scrubber.h"
#include "server/handlers/service.h"
#include "server/network/listener.h"
#include "server/server_options.h"
#include "server/streams/stream_pool.h"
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
  int port() const { return listener_.port(); }
  int metrics_port() const { return metrics_port_; }

  // The memory that uploads under way are counted as holding.
  std::int64_t upload_bytes() const { return resources_.upload_bytes.used(); }

  // Reads the tokens and the TLS files again, as the server does by itself every second.
  absl::Status ReloadCredentials();

 private:
  absl::Status Listen();

  // Applies retention, and refreshes health and the gauges.
  void Maintain();
  void ReportHealth(const absl::Status& storage, bool reachable);

  // The chores that must not wait for storage.
  void Patrol();

  const ServerOptions options_;
  Backend& backend_;
  Metrics metrics_;
  Authenticator authenticator_;
  Certificates certificates_;
  Resources resources_;
  Scrubber scrubber_;
  Service tracking_service_;
  Service feed_service_;
  int metrics_port_ = 0;
  absl::Status health_;
  absl::Status credentials_;
  std::unique_ptr<grpc::Server> grpc_;
  Listener listener_;
  std::unique_ptr<WorkerPool> workers_;
  std::unique_ptr<StreamPool> steppers_;
  std::jthread maintainer_;
  std::jthread patroller_;
};

}  // namespace hindsight::server

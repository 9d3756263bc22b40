#pragma once

#include <string>

#include "server/access/access_options.h"
#include "server/backend/backend.h"
#include "server/handlers/limits.h"
#include "server/workers/worker_options.h"

namespace hindsight::server {

struct ServerOptions {
  // HOST:PORT. Port 0 picks a free one.
  std::string listen = "127.0.0.1:50051";

  // The same for Prometheus. Empty means that metrics are not served.
  std::string metrics_listen;

  // If false, gRPC answers health checks only.
  bool take_calls = true;

  AccessOptions access;
  Limits limits;
  Retention retention;
  WorkerOptions workers;
};

}  // namespace hindsight::server

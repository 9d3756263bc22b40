#pragma once

#include "grpcpp/server_builder.h"
#include "server/handlers/limits.h"

namespace hindsight::server {

// Sets the bounds that gRPC itself can hold callers to, before any handler sees them.
void ConfigureGrpc(grpc::ServerBuilder& builder, const Limits& limits);

}  // namespace hindsight::server

#pragma once

#include <memory>
#include <string>

#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"

namespace hindsight::proto {

// The names that can be checked besides "", which also fails while storage is full or damaged.
inline constexpr char kReadinessService[] = "readiness";  // Storage can be reached.
inline constexpr char kLivenessService[] = "liveness";    // Connections are accepted and answered.

// Calls grpc.health.v1.Health/Check. `serving` is set if the call succeeds.
grpc::Status CallHealthCheck(const std::shared_ptr<grpc::Channel>& channel,
                             grpc::ClientContext& context, bool& serving,
                             const std::string& service = "");

}  // namespace hindsight::proto

#pragma once

#include <memory>

#include "grpcpp/channel.h"
#include "grpcpp/client_context.h"

namespace hindsight::proto {

// Calls grpc.health.v1.Health/Check. `serving` is set if the call succeeds.
grpc::Status CallHealthCheck(const std::shared_ptr<grpc::Channel>& channel,
                             grpc::ClientContext& context, bool& serving);

}  // namespace hindsight::proto

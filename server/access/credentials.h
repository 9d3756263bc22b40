#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "grpcpp/security/server_credentials.h"
#include "server/access/access_options.h"

namespace hindsight::server {

// Refuses options that contradict each other, or that leave `listen` open to strangers by mistake.
absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const AccessOptions& options, const std::string& listen);

}  // namespace hindsight::server

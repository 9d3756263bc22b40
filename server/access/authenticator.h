// Says who is calling.
#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/server_interceptor.h"
#include "server/access/access_options.h"
#include "server/access/tokens.h"

namespace hindsight::server {

// With tokens, it refuses everyone until LoadTokens() has succeeded.
class Authenticator {
 public:
  explicit Authenticator(AccessOptions options) : options_(std::move(options)) {}

  // May be called again at any time. After a failure the tokens stay as they were.
  absl::Status LoadTokens();

  // The owner of the caller's windows, or UNAUTHENTICATED. Where both a certificate and a token
  // are required, the token names the caller.
  absl::StatusOr<std::string> Identify(const grpc::ServerContextBase& context) const;

  // Whether all who are let in are one caller, who then has no share to leave to others.
  bool HasOneCaller() const;

 private:
  absl::StatusOr<std::string> IdentifyByToken(const grpc::ServerContextBase& context) const;

  const AccessOptions options_;
  mutable std::mutex mutex_;
  Tokens tokens_;
};

// Reflection is gRPC's own service, so no handler of ours can guard it.
std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface> GuardReflection(
    const Authenticator& authenticator);

}  // namespace hindsight::server

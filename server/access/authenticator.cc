#include "server/access/authenticator.h"

#include "absl/strings/match.h"
#include "grpc/grpc_security_constants.h"
#include "grpcpp/security/auth_context.h"
#include "proto/status.h"
#include "proto/status_macros.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

// The handshake has verified any certificate, but lets a caller without one through to health.
absl::StatusOr<std::string> IdentifyByCertificate(const grpc::ServerContextBase& context) {
  if (const auto peer = context.auth_context(); peer && peer->IsPeerAuthenticated()) {
    for (const char* property : {GRPC_X509_CN_PROPERTY_NAME, GRPC_X509_SAN_PROPERTY_NAME}) {
      const std::vector<grpc::string_ref> names = peer->FindPropertyValues(property);
      if (names.empty() || names.front().empty()) continue;
      return "certificate:" + std::string(names.front().data(), names.front().size());
    }
  }
  return absl::UnauthenticatedError("a client certificate with a name is required");
}

}  // namespace

absl::Status Authenticator::LoadTokens() {
  if (options_.tokens_file.empty()) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(Tokens tokens, Tokens::Read(options_.tokens_file));
  const std::lock_guard lock(mutex_);
  if (tokens == tokens_) return absl::OkStatus();
  tokens_ = std::move(tokens);
  Log(LogLevel::kInfo, "tokens loaded", {{"callers", tokens_.caller_count()}});
  for (const std::string& name : tokens_.unnamed()) {
    Log(LogLevel::kWarning,
        "a token has no name: to keep its windows, give its successor this name behind a backslash",
        {{"name", name}});
  }
  return absl::OkStatus();
}

bool Authenticator::HasOneCaller() const {
  if (options_.tokens_file.empty()) return options_.tls_client_ca_file.empty();
  const std::lock_guard lock(mutex_);
  return tokens_.caller_count() == 1;
}

absl::StatusOr<std::string> Authenticator::Identify(const grpc::ServerContextBase& context) const {
  std::string owner;
  if (!options_.tls_client_ca_file.empty()) {
    HINDSIGHT_ASSIGN_OR_RETURN(owner, IdentifyByCertificate(context));
  }
  if (!options_.tokens_file.empty()) return IdentifyByToken(context);
  return owner;
}

absl::StatusOr<std::string> Authenticator::IdentifyByToken(
    const grpc::ServerContextBase& context) const {
  const auto header = context.client_metadata().find(proto::kAuthorizationHeader);
  const absl::string_view prefix = proto::kBearerPrefix;
  absl::string_view value;
  if (header != context.client_metadata().end())
    value = {header->second.data(), header->second.size()};
  if (!absl::StartsWithIgnoreCase(value, prefix)) {
    return absl::UnauthenticatedError("a bearer token is required");
  }
  const std::lock_guard lock(mutex_);
  const std::string* caller = tokens_.FindCaller(absl::StrCat(value.substr(prefix.size())));
  if (caller == nullptr) return absl::UnauthenticatedError("the bearer token is not valid");
  return "token:" + *caller;
}

}  // namespace hindsight::server

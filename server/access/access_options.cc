#include "server/access/access_options.h"

#include "proto/transport.h"
#include "server/telemetry/log.h"

namespace hindsight::server {

absl::Status CheckAccess(const AccessOptions& options, const std::string& listen) {
  const bool tls = !options.tls_certificate_file.empty();
  const bool mutual = !options.tls_client_ca_file.empty();
  const bool tokens = !options.tokens_file.empty();
  const bool exposed = !proto::IsLoopback(listen);
  if (tls == options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key must be given together");
  }
  if (mutual && !tls) {
    return absl::InvalidArgumentError("--tls-client-ca needs --tls-cert and --tls-key");
  }
  if (exposed && !mutual && !tokens && !options.allow_unauthenticated) {
    return absl::InvalidArgumentError(
        "--listen " + listen +
        " is beyond loopback: give --tokens-file or --tls-client-ca, or --allow-unauthenticated");
  }
  if (exposed && tokens && !tls) Log(LogLevel::kWarning, "without TLS, tokens travel in the clear");
  return absl::OkStatus();
}

}  // namespace hindsight::server

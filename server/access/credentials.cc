#include "server/access/credentials.h"

#include "proto/status_macros.h"
#include "proto/transport.h"
#include "server/telemetry/log.h"

namespace hindsight::server {

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const AccessOptions& options, const std::string& listen) {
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
  if (!tls) {
    if (exposed && tokens) Log(LogLevel::kWarning, "without TLS, tokens travel in the clear");
    return grpc::InsecureServerCredentials();
  }

  // The certificate is demanded call by call, so that health probes need none.
  grpc::SslServerCredentialsOptions ssl(mutual ? GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY
                                               : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE);
  auto& own = ssl.pem_key_cert_pairs.emplace_back();
  HINDSIGHT_ASSIGN_OR_RETURN(own.cert_chain,
                             proto::ReadCredentialFile(options.tls_certificate_file));
  HINDSIGHT_ASSIGN_OR_RETURN(own.private_key, proto::ReadCredentialFile(options.tls_key_file));
  HINDSIGHT_ASSIGN_OR_RETURN(ssl.pem_root_certs,
                             proto::ReadCredentialFile(options.tls_client_ca_file));
  return grpc::SslServerCredentials(ssl);
}

}  // namespace hindsight::server

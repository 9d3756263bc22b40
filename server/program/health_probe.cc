#include "server/program/health_probe.h"

#include "grpcpp/create_channel.h"
#include "grpcpp/security/credentials.h"
#include "grpcpp/security/tls_certificate_provider.h"
#include "proto/health.h"
#include "proto/status_macros.h"
#include "proto/transport.h"

namespace hindsight::server {
namespace {

// The certificate names the service and not the loopback address. The probe sends no secret, so
// it has no need to know who answers.
absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> ProbeCredentials(
    const AccessOptions& access) {
  namespace tls = grpc::experimental;
  if (access.tls_certificate_file.empty()) return grpc::InsecureChannelCredentials();
  // gRPC insists on some authority, even where it is to verify nothing.
  HINDSIGHT_ASSIGN_OR_RETURN(const std::string own,
                             proto::ReadCredentialFile(access.tls_certificate_file));
  tls::TlsChannelCredentialsOptions options;
  options.set_certificate_provider(std::make_shared<tls::StaticDataCertificateProvider>(own));
  options.watch_root_certs();
  options.set_verify_server_certs(false);
  options.set_check_call_host(false);
  options.set_certificate_verifier(std::make_shared<tls::NoOpCertificateVerifier>());
  return tls::TlsCredentials(options);
}

std::string ReachableAddress(const std::string& listen) {
  if (!listen.starts_with("0.0.0.0:") && !listen.starts_with("[::]:")) return listen;
  return "127.0.0.1" + listen.substr(listen.rfind(':'));
}

}  // namespace

absl::Status ProbeHealth(const ServerOptions& options, const std::string& probe) {
  HINDSIGHT_ASSIGN_OR_RETURN(const auto credentials, ProbeCredentials(options.access));
  const std::string address = ReachableAddress(options.listen);
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(3));
  bool serving = false;
  const grpc::Status status = proto::CallHealthCheck(
      grpc::CreateCustomChannel(address, credentials, arguments), context, serving, probe);
  if (serving) return absl::OkStatus();
  return absl::UnavailableError("the server at " + address +
                                (status.ok() ? " is not ready; its log says why"
                                             : " does not answer: " + status.error_message()));
}

}  // namespace hindsight::server

#include "client/library/connection.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/security/credentials.h"
#include "proto/status.h"
#include "proto/status_macros.h"
#include "proto/transport.h"

namespace hindsight {
namespace {

absl::Status ReadInto(const std::string& path, std::string& content) {
  HINDSIGHT_ASSIGN_OR_RETURN(content, proto::ReadCredentialFile(path));
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const ClientOptions& options) {
  if (options.tls_certificate_file.empty() != options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("a TLS certificate and its key must be given together");
  }
  if (!options.tls && options.tls_ca_file.empty() && options.tls_key_file.empty()) {
    return grpc::InsecureChannelCredentials();
  }
  grpc::SslCredentialsOptions pem;
  HINDSIGHT_RETURN_IF_ERROR(ReadInto(options.tls_ca_file, pem.pem_root_certs));
  HINDSIGHT_RETURN_IF_ERROR(ReadInto(options.tls_certificate_file, pem.pem_cert_chain));
  HINDSIGHT_RETURN_IF_ERROR(ReadInto(options.tls_key_file, pem.pem_private_key));
  return grpc::SslCredentials(pem);
}

absl::Status ResolveToken(ClientOptions& options) {
  if (!options.token_file.empty()) {
    HINDSIGHT_RETURN_IF_ERROR(ReadInto(options.token_file, options.token));
  }
  absl::StripAsciiWhitespace(&options.token);
  if (std::ranges::all_of(options.token, absl::ascii_isgraph)) return absl::OkStatus();
  return absl::InvalidArgumentError("the token must be one word of printable ASCII characters");
}

grpc::ChannelArguments ChannelArguments(const std::string& address) {
  grpc::ChannelArguments arguments;
  // gRPC's own pauses between connections grow to two minutes, which would outlast our retries.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // Finds out that a quiet watch has lost its server.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  if (proto::IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return arguments;
}

}  // namespace

absl::StatusOr<std::shared_ptr<Connection>> Connection::Create(const ClientOptions& options) {
  if (options.address.empty()) return absl::InvalidArgumentError("the server's address is empty");
  ClientOptions resolved = options;
  HINDSIGHT_RETURN_IF_ERROR(ResolveToken(resolved));
  const auto credentials = Credentials(options);
  if (!credentials.ok()) return credentials.status();
  return std::make_shared<Connection>(
      std::move(resolved),
      grpc::CreateCustomChannel(options.address, *credentials, ChannelArguments(options.address)));
}

Connection::Connection(ClientOptions options, std::shared_ptr<grpc::Channel> channel)
    : options_(std::move(options)),
      channel_(std::move(channel)),
      stub_(channel_),
      feeds_(channel_) {}

void Connection::Authorize(grpc::ClientContext& context) const {
  if (options_.token.empty()) return;
  context.AddMetadata(proto::kAuthorizationHeader, proto::kBearerPrefix + options_.token);
}

}  // namespace hindsight

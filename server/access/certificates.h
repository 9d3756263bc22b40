// The server's TLS files, which may be replaced while it runs.
#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "absl/status/status.h"
#include "grpc/grpc_security.h"
#include "grpcpp/security/server_credentials.h"
#include "server/access/access_options.h"

namespace hindsight::server {

class Certificates {
 public:
  explicit Certificates(AccessOptions options) : options_(std::move(options)) {}

  // May be called again at any time; new connections then get the new files. After a failure, such
  // as between the renewal of a key and that of its certificate, the old ones stay in use.
  absl::Status Load();

  // For one listener, which must not outlive this. Plain if there are no TLS files.
  std::shared_ptr<grpc::ServerCredentials> MakeCredentials();

 private:
  struct Files {
    std::string chain;
    std::string key;
    std::string client_authorities;

    bool operator==(const Files&) const = default;
  };

  // gRPC calls this before each handshake.
  static grpc_ssl_certificate_config_reload_status Fetch(
      void* self, grpc_ssl_server_certificate_config** config);

  const AccessOptions options_;
  std::mutex mutex_;
  Files files_;
  bool fetched_ = false;
};

}  // namespace hindsight::server

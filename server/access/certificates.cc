#include "server/access/certificates.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "grpc/grpc.h"
#include "proto/status_macros.h"
#include "proto/transport.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

template <typename Object>
auto ReadPem(const std::string& text, Object* (*read)(BIO*, Object**, pem_password_cb*, void*),
             void (*destroy)(Object*)) {
  const std::unique_ptr<BIO, decltype(&BIO_free)> source(
      BIO_new_mem_buf(text.data(), std::ssize(text)), BIO_free);
  // Without a callback, OpenSSL would ask the terminal for a password.
  const auto no_password = [](char*, int, int, void*) { return 0; };
  return std::unique_ptr<Object, void (*)(Object*)>(
      read(source.get(), nullptr, no_password, nullptr), destroy);
}

// gRPC's C++ interface can watch files, but drops the old pair before it has checked the new one.
class FetchingCredentials final : public grpc::ServerCredentials {
 public:
  FetchingCredentials(grpc_ssl_client_certificate_request_type request,
                      grpc_ssl_server_certificate_config_callback fetch, void* source)
      : credentials_(grpc_ssl_server_credentials_create_with_options(
            grpc_ssl_server_credentials_create_options_using_config_fetcher(request, fetch,
                                                                            source))) {}
  FetchingCredentials(const FetchingCredentials&) = delete;
  FetchingCredentials& operator=(const FetchingCredentials&) = delete;
  ~FetchingCredentials() override { grpc_server_credentials_release(credentials_); }

  void SetAuthMetadataProcessor(
      const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    return grpc_server_add_http2_port(server, address.c_str(), credentials_);
  }

  grpc_server_credentials* const credentials_;
};

}  // namespace

absl::Status Certificates::Load() {
  if (options_.tls_certificate_file.empty()) return absl::OkStatus();
  Files files;
  HINDSIGHT_ASSIGN_OR_RETURN(files.chain, proto::ReadCredentialFile(options_.tls_certificate_file));
  HINDSIGHT_ASSIGN_OR_RETURN(files.key, proto::ReadCredentialFile(options_.tls_key_file));
  HINDSIGHT_ASSIGN_OR_RETURN(files.client_authorities,
                             proto::ReadCredentialFile(options_.tls_client_ca_file));
  const std::lock_guard lock(mutex_);
  if (files == files_) return absl::OkStatus();
  const absl::Cleanup forget_errors = [] { ERR_clear_error(); };
  const auto certificate = ReadPem(files.chain, PEM_read_bio_X509, X509_free);
  const auto key = ReadPem(files.key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!certificate) return absl::InvalidArgumentError("--tls-cert: not a certificate in PEM");
  if (!key || X509_check_private_key(certificate.get(), key.get()) != 1) {
    return absl::InvalidArgumentError("--tls-key: not the key of --tls-cert, in PEM");
  }
  if (!files.client_authorities.empty() &&
      !ReadPem(files.client_authorities, PEM_read_bio_X509, X509_free)) {
    return absl::InvalidArgumentError("--tls-client-ca: not a certificate in PEM");
  }
  files_ = std::move(files);
  fetched_ = false;
  Log(LogLevel::kInfo, "certificates loaded");
  return absl::OkStatus();
}

std::shared_ptr<grpc::ServerCredentials> Certificates::MakeCredentials() {
  if (options_.tls_certificate_file.empty()) return grpc::InsecureServerCredentials();
  // The certificate is demanded call by call, so that health probes need none.
  return std::make_shared<FetchingCredentials>(options_.tls_client_ca_file.empty()
                                                   ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                                   : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY,
                                               Fetch, this);
}

grpc_ssl_certificate_config_reload_status Certificates::Fetch(
    void* self, grpc_ssl_server_certificate_config** config) {
  auto& certificates = *static_cast<Certificates*>(self);
  const std::lock_guard lock(certificates.mutex_);
  if (std::exchange(certificates.fetched_, true)) {
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
  }
  const Files& files = certificates.files_;
  const grpc_ssl_pem_key_cert_pair pair{files.key.c_str(), files.chain.c_str()};
  *config = grpc_ssl_server_certificate_config_create(
      files.client_authorities.empty() ? nullptr : files.client_authorities.c_str(), &pair, 1);
  return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
}

}  // namespace hindsight::server

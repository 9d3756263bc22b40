#pragma once

#include <string>

namespace hindsight::server {

struct JetStreamOptions {
  // One or more of nats://HOST:PORT and tls://HOST:PORT, between commas.
  std::string urls;

  // Starts the name of every stream and subject. Servers with the same prefix form one service.
  std::string prefix = "hindsight";

  // Copies of each stream that has yet to be created. A lone NATS server keeps one.
  int replicas = 3;

  // A worker that is silent for this long is presumed dead.
  double ack_wait_seconds = 30;

  // How long tombstones, and pieces that no record names, are kept. No write may take longer than
  // half of this, and a server that is cut off for as long reads all records afresh.
  double grace_seconds = 1800;

  // PEM files: the authorities to trust instead of the system's, and this server's certificate and
  // key. Any of them implies TLS.
  std::string tls_ca_file;
  std::string tls_certificate_file;
  std::string tls_key_file;

  // Holds USER:PASSWORD, a token, or the JWT and the seed of a .creds file.
  std::string credentials_file;
};

}  // namespace hindsight::server

#pragma once

#include <string>

#include "absl/status/status.h"

namespace hindsight::server {

struct AccessOptions {
  // PEM files. The first two turn TLS on, and the third makes it mutual.
  std::string tls_certificate_file;
  std::string tls_key_file;
  std::string tls_client_ca_file;

  // Each line is a caller's name and a token, or a token alone.
  std::string tokens_file;

  // Needed to listen beyond loopback with neither tokens nor mutual TLS.
  bool allow_unauthenticated = false;
};

// Refuses options that contradict each other, or that leave `listen` open to strangers by mistake.
absl::Status CheckAccess(const AccessOptions& options, const std::string& listen);

}  // namespace hindsight::server

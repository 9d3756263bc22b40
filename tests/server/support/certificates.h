#pragma once

#include <string>

#include "tests/server/support/server_process.h"

namespace hindsight::testing {

// Writes NAME.pem and NAME.key for 127.0.0.1, signed by ISSUER.key or else by itself.
inline void MakeCertificate(const TemporaryDirectory& directory, const std::string& name,
                            const std::string& issuer = "") {
  std::vector<std::string> command = {"openssl",  "req",
                                      "-x509",    "-nodes",
                                      "-newkey",  "ec",
                                      "-pkeyopt", "ec_paramgen_curve:P-256",
                                      "-subj",    "/CN=" + name,
                                      "-addext",  "subjectAltName=IP:127.0.0.1",
                                      "-out",     directory / (name + ".pem"),
                                      "-keyout",  directory / (name + ".key")};
  if (!issuer.empty()) {
    command.insert(command.end(),
                   {"-CA", directory / (issuer + ".pem"), "-CAkey", directory / (issuer + ".key")});
  }
  Process openssl(command);
  if (openssl.Wait() != 0) throw std::runtime_error(openssl.output());
}

}  // namespace hindsight::testing

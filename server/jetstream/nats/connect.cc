#include "server/jetstream/nats/connect.h"

#include <algorithm>
#include <regex>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "proto/status_macros.h"
#include "proto/transport.h"
#include "server/telemetry/log.h"

namespace hindsight::server::jetstream {
namespace {

absl::Status CheckOption(natsStatus status, const char* flag) {
  if (status == NATS_OK) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(flag, ": ", nats_GetLastError(nullptr)));
}

// libnats would fill in a missing host by itself, and quote a malformed URL with its password.
absl::Status SetServers(const std::string& list, natsOptions* prepared) {
  const std::regex form(R"(((nats|tls)://)?(\S+@)?([\w.-]+|\[[\da-fA-F:.]+\])(:\d{1,5})?)");
  std::vector<std::string> urls = absl::StrSplit(list, ',');
  std::vector<const char*> pointers;
  for (std::string& url : urls) {
    absl::StripAsciiWhitespace(&url);
    if (!std::regex_match(url, form)) {
      return absl::InvalidArgumentError(
          "--nats: expected nats://HOST:PORT or tls://HOST:PORT, or several between commas");
    }
    pointers.push_back(url.c_str());
  }
  return CheckOption(natsOptions_SetServers(prepared, pointers.data(), std::ssize(pointers)),
                     "--nats");
}

absl::Status SetTls(const JetStreamOptions& options, natsOptions* prepared) {
  const std::string& authority = options.tls_ca_file;
  const std::string& certificate = options.tls_certificate_file;
  if (certificate.empty() != options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("--nats-tls-cert and --nats-tls-key need each other");
  }
  if (!authority.empty()) {
    HINDSIGHT_RETURN_IF_ERROR(CheckOption(
        natsOptions_LoadCATrustedCertificates(prepared, authority.c_str()), "--nats-tls-ca"));
  }
  if (!certificate.empty()) {
    HINDSIGHT_RETURN_IF_ERROR(
        CheckOption(natsOptions_LoadCertificatesChain(prepared, certificate.c_str(),
                                                      options.tls_key_file.c_str()),
                    "--nats-tls-cert"));
  }
  const bool secure =
      !authority.empty() || !certificate.empty() || absl::StrContains(options.urls, "tls://");
  return CheckOption(natsOptions_SetSecure(prepared, secure), "--nats");
}

absl::Status SetCredentials(const std::string& file, natsOptions* prepared) {
  constexpr char kFlag[] = "--nats-credentials";
  if (file.empty()) return absl::OkStatus();
  HINDSIGHT_ASSIGN_OR_RETURN(std::string secret, proto::ReadCredentialFile(file));
  if (absl::StrContains(secret, "BEGIN NATS USER JWT")) {
    return CheckOption(natsOptions_SetUserCredentialsFromFiles(prepared, file.c_str(), nullptr),
                       kFlag);
  }
  absl::StripAsciiWhitespace(&secret);
  // libnats writes these into JSON as they are.
  const auto breaks_json = [](char c) { return c == '"' || c == '\\' || absl::ascii_iscntrl(c); };
  if (secret.empty() || std::ranges::any_of(secret, breaks_json)) {
    return absl::InvalidArgumentError(
        absl::StrCat(kFlag, ": expected a .creds file, or one line with USER:PASSWORD or a token, ",
                     "without quotes or backslashes"));
  }
  const std::size_t colon = secret.find(':');
  return CheckOption(colon == std::string::npos
                         ? natsOptions_SetToken(prepared, secret.c_str())
                         : natsOptions_SetUserInfo(prepared, secret.substr(0, colon).c_str(),
                                                   secret.substr(colon + 1).c_str()),
                     kFlag);
}

// By default libnats prints these, which would break the log's format.
void LogComplaint(natsConnection*, natsSubscription*, natsStatus status, void*) {
  Log(LogLevel::kWarning, "NATS reports an error", {{"error", natsStatus_GetText(status)}});
}

}  // namespace

absl::Status PrepareToConnect(const JetStreamOptions& options, OptionsHandle& prepared) {
  if (!std::regex_match(options.prefix, std::regex("[A-Za-z0-9_-]{1,64}"))) {
    return absl::InvalidArgumentError("--nats-prefix: must be 1 to 64 letters, digits, '-' or '_'");
  }
  if (!(options.ack_wait_seconds >= 1 && options.ack_wait_seconds <= 3600)) {
    return absl::InvalidArgumentError("--nats-ack-wait: must be from 1 s to 1 h");
  }
  HINDSIGHT_RETURN_IF_ERROR(CheckOption(natsOptions_Create(prepared.out()), "--nats"));
  natsOptions_SetName(prepared.get(), "hindsight-server");
  natsOptions_SetErrorHandler(prepared.get(), LogComplaint, nullptr);
  natsOptions_SetSendAsap(prepared.get(), true);
  natsOptions_SetTimeout(prepared.get(), kRequestTimeout.count());
  natsOptions_SetWriteDeadline(prepared.get(), kRequestTimeout.count());
  natsOptions_SetPingInterval(prepared.get(), kRequestTimeout.count());
  natsOptions_SetFailRequestsOnDisconnect(prepared.get(), true);
  natsOptions_SetMaxReconnect(prepared.get(), -1);
  natsOptions_SetReconnectWait(prepared.get(), 250);
  HINDSIGHT_RETURN_IF_ERROR(SetServers(options.urls, prepared.get()));
  HINDSIGHT_RETURN_IF_ERROR(SetTls(options, prepared.get()));
  return SetCredentials(options.credentials_file, prepared.get());
}

}  // namespace hindsight::server::jetstream

#include "client/cli/remote.h"

#include <vector>

#include "absl/strings/str_split.h"
#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/formats/byte_source.h"

namespace hindsight::cli {

CLI::Option* AddServerFlags(CLI::App& command, ClientOptions& options) {
  StartSection(command, "Server");
  CLI::Option* server =
      AddText(command, "--server", "HOST:PORT", "The server to call", options.address);
  command.add_flag("--tls", options.tls, "Use TLS; the next three imply it")
      ->envname("HINDSIGHT_CLIENT_TLS");
  AddText(command, "--tls-ca", "FILE", "The authorities to trust, instead of the system's",
          options.tls_ca_file)
      ->envname("HINDSIGHT_CLIENT_TLS_CA");
  AddText(command, "--tls-cert", "FILE", "Your certificate, for mutual TLS",
          options.tls_certificate_file)
      ->envname("HINDSIGHT_CLIENT_TLS_CERT");
  AddText(command, "--tls-key", "FILE", "Its key", options.tls_key_file)
      ->envname("HINDSIGHT_CLIENT_TLS_KEY");
  AddText(command, "--token", "TOKEN", "A bearer token; other users can see a command line",
          options.token)
      ->envname("HINDSIGHT_TOKEN");
  AddText(command, "--token-file", "FILE", "A file that holds one", options.token_file)
      ->envname("HINDSIGHT_TOKEN_FILE")
      ->excludes("--token");
  AddFlag(command, "--retry", "SECONDS", "How long to wait for a server that is down or full",
          [&options](const std::string& text) {
            options.connect_seconds = options.retry_seconds = ToNumber(text);
            if (options.retry_seconds < 0) Fail("must not be negative");
          });
  return server;
}

void AddRequiredServerFlags(CLI::App& command, ClientOptions& options) {
  AddServerFlags(command, options)
      ->envname("HINDSIGHT_SERVER")
      ->description("The server to call (default " + options.address + ")");
}

CLI::Option* AddFeedInsteadOfId(CLI::App& command, const std::string& help, std::string& feed) {
  CLI::Option* id = command.get_option("id")->required(false);
  command.parse_complete_callback([id, &feed] {
    if (id->empty() && feed.empty()) throw CLI::RequiredError("id or --feed");
  });
  return AddText(command, "--feed", "NAME", help, feed)->excludes(id)->group("Options");
}

Watcher ProgressWatcher() {
  const auto show = [](const WindowStatus& status) {
    if (status.state == WindowState::kRunning) ShowProgress(status.progress);
    if (status.state == WindowState::kQueued) {
      ShowWaiting(absl::StrCat("queued, at place ", status.queue_position));
    }
  };
  return {.on_progress = show, .should_stop = IsInterrupted};
}

void CheckCall(const absl::Status& status) {
  if (absl::IsCancelled(status) && IsInterrupted()) throw formats::Interrupted();
  Check(status);
}

std::string NameOf(WindowState state) {
  const std::vector<std::string> names = absl::StrSplit(kStateNames, '|');
  return names[static_cast<int>(state)];
}

}  // namespace hindsight::cli

#include "server/program/flags.h"

#include <map>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "proto/health.h"

namespace hindsight::server {
namespace {

// Every flag can also be set by a variable: --data-dir by HINDSIGHT_DATA_DIR.
std::string VariableFor(const std::string& flag) {
  return "HINDSIGHT_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag.substr(2), {{"-", "_"}}));
}

class FlagGroup {
 public:
  FlagGroup(CLI::App& app, std::string title) : app_(app), title_(std::move(title)) {}

  template <typename Value>
  CLI::Option* Add(const std::string& flag, Value& value, const std::string& type,
                   const std::string& help) {
    return app_.add_option(flag, value, help)
        ->capture_default_str()
        ->type_name(type)
        ->envname(VariableFor(flag))
        ->group(title_);
  }

  template <typename Integer>
  void AddCount(const std::string& flag, Integer& value, const std::string& help) {
    const Integer most =
        std::is_same_v<Integer, int> ? 100'000 : std::numeric_limits<Integer>::max() / 4;
    Add(flag, value, "N", help)->check(CLI::Range(Integer{1}, most).description(""));
  }

  void AddSize(const std::string& flag, std::int64_t& bytes, const std::string& help) {
    Add(flag, bytes, "SIZE", help)
        ->default_str(absl::StrCat(bytes >> 30, "GiB"))
        ->transform(CLI::AsSizeValue(/*kb_is_1000=*/true).description(""))
        ->check(CLI::PositiveNumber.description(""));
  }

  void AddTime(const std::string& flag, double& seconds, const std::string& help) {
    const std::map<std::string, double> units = {{"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}};
    Add(flag, seconds, "TIME", help)
        ->transform(CLI::AsNumberWithUnit(units).description(""))
        ->check(CLI::Range(1e-3, 1e10).description(""));
  }

 private:
  CLI::App& app_;
  std::string title_;
};

// Without this, gRPC would read a missing port as 443.
std::string CheckAddress(const std::string& address) {
  const std::size_t colon = address.rfind(':');
  int port = -1;
  const bool valid = colon != std::string::npos && colon > 0 &&
                     absl::SimpleAtoi(address.substr(colon + 1), &port) && port >= 0 &&
                     port < 65536;
  return valid || address.starts_with("unix:") ? "" : "expected HOST:PORT, not " + address;
}

void AddServiceFlags(CLI::App& app, Flags& flags) {
  ServerOptions& server = flags.server;
  FlagGroup group(app, "Service");
  group.Add("--listen", server.listen, "HOST:PORT", "Where to take calls")->check(CheckAddress);
  group.Add("--data-dir", flags.data_directory, "DIR", "Where to keep windows and tracks");
  group.AddCount("--workers", server.workers.workers, "Windows to run at once");
  group.AddCount("--threads", server.workers.threads, "Threads that running windows share");
  group.AddTime("--retention-age", server.retention.max_age_seconds,
                "Keep ended windows this long");
  group.AddSize("--retention-size", server.retention.max_bytes,
                "Delete the oldest ended windows above this");
  group.AddTime("--retention-min-age", server.retention.min_age_seconds,
                "Refuse new windows sooner than delete a result younger than this");
  group.AddTime("--shutdown-time", flags.shutdown_seconds,
                "Exit this long after SIGTERM at the latest");
  group
      .Add("--metrics-listen", server.metrics_listen, "HOST:PORT", "Serve Prometheus metrics here")
      ->check(CheckAddress);
  const std::map<std::string, LogLevel> levels = {{"debug", LogLevel::kDebug},
                                                  {"info", LogLevel::kInfo},
                                                  {"warning", LogLevel::kWarning},
                                                  {"error", LogLevel::kError}};
  group.Add("--log-level", flags.log_level, "LEVEL", "debug, info, warning or error")
      ->default_str("info")
      ->transform(CLI::CheckedTransformer(levels, CLI::ignore_case).description(""));
}

void AddAccessFlags(CLI::App& app, AccessOptions& access) {
  FlagGroup group(app, "Access");
  group.Add("--tls-cert", access.tls_certificate_file, "FILE",
            "The server's certificate chain (PEM)");
  group.Add("--tls-key", access.tls_key_file, "FILE", "Its private key (PEM)");
  group.Add("--tls-client-ca", access.tls_client_ca_file, "FILE",
            "Require client certificates from this authority");
  group.Add("--tokens-file", access.tokens_file, "FILE",
            "Require bearer tokens: NAME TOKEN on each line");
  app.add_flag("--allow-unauthenticated", access.allow_unauthenticated,
               "Listen beyond loopback without tokens or client certificates")
      ->envname(VariableFor("--allow-unauthenticated"))
      ->group("Access");
}

void AddLimitFlags(CLI::App& app, ServerOptions& server) {
  Limits& limits = server.limits;
  FlagGroup group(app, "Limits");
  group.AddCount("--max-detections", limits.max_detections, "In one window");
  group.AddCount("--max-scans", limits.max_scans, "In one window");
  group.AddSize("--max-bytes", limits.max_bytes, "Of one window, as sent");
  group.AddTime("--max-run-time", limits.max_run_seconds,
                "The longest time limit that a window may have");
  group.AddCount("--max-queue", limits.max_queue, "Windows that wait for a worker");
  group.AddCount("--max-backlog", limits.max_backlog,
                 "Streamed scans and detections of one feed that wait for a worker");
  group.AddCount("--max-streamed-feeds", limits.max_streamed_feeds, "Of one caller");
  group.AddCount("--max-watchers", limits.max_watchers, "Open watches");
  group.AddSize("--max-upload-bytes", limits.max_upload_bytes, "Memory for all uploads under way");
  group.AddSize("--max-result-bytes", server.workers.max_result_bytes, "Of one window's result");
  group.AddCount("--max-connections", limits.max_connections, "Open connections");
  group.AddTime("--upload-timeout", limits.upload_timeout_seconds,
                "The longest wait for a caller's next message");
  group
      .Add("--caller-share", limits.caller_share, "SHARE",
           "How much one caller may take of what the others leave of a limit")
      ->check(CLI::Range(0.001, 1.0).description(""))
      ->check(CLI::Validator(
          [](const std::string& text) {
            return absl::StrContains(absl::AsciiStrToLower(text), "nan") ? "not a number" : "";
          },
          ""));
  group.AddCount("--max-attempts", server.workers.max_attempts,
                 "Crashes after which a window fails");
  group.AddCount("--large-window", limits.large_window,
                 "Detections above which a window leaves a worker to smaller ones");
}

void AddNatsFlags(CLI::App& app, Flags& flags) {
  JetStreamOptions& nats = flags.nats;
  FlagGroup group(app, "Scaling out");
  group.Add("--nats", nats.urls, "URL[,URL...]", "Keep everything in NATS, not in --data-dir");
  const std::map<std::string, Role> roles = {
      {"all", Role::kAll}, {"api", Role::kApi}, {"worker", Role::kWorker}};
  group.Add("--role", flags.role, "ROLE", "api only takes calls, and worker only runs windows")
      ->default_str("all")
      ->transform(CLI::CheckedTransformer(roles, CLI::ignore_case).description(""));
  group.Add("--nats-prefix", nats.prefix, "NAME", "Starts the service's streams and subjects");
  group.Add("--nats-replicas", nats.replicas, "N", "Copies of each new stream, in a cluster")
      ->check(CLI::Range(1, 5).description(""));
  group.AddTime("--nats-ack-wait", nats.ack_wait_seconds,
                "A worker that is silent this long is presumed dead");
  group.AddTime("--nats-checkpoint", flags.nats_checkpoint_seconds,
                "The least time between two stored snapshots of a run");
  group.Add("--nats-tls-ca", nats.tls_ca_file, "FILE", "The authority behind NATS's certificate");
  group.Add("--nats-tls-cert", nats.tls_certificate_file, "FILE", "A certificate to show NATS");
  group.Add("--nats-tls-key", nats.tls_key_file, "FILE", "Its private key");
  group.Add("--nats-credentials", nats.credentials_file, "FILE",
            "USER:PASSWORD, a token, or a .creds file");
}

void AddSubcommands(CLI::App& app, Flags& flags) {
  const auto add = [&](const char* name, Command command, const char* help) {
    return app.add_subcommand(name, help)->fallthrough()->callback([&flags, command] {
      flags.command = command;
    });
  };
  add("health", Command::kHealth, "Exit with 0 if the server at --listen and its storage are well")
      ->add_option("--probe", flags.probe, "Ask only whether it is ready, or alive")
      ->check(CLI::IsMember({proto::kReadinessService, proto::kLivenessService}));
  add("backup", Command::kBackUp, "Copy --data-dir to a new file, even while a server uses it")
      ->add_option("file", flags.backup_file, "The backup to write")
      ->required();
  add("restore", Command::kRestore, "Check a backup, and copy it into an empty --data-dir")
      ->add_option("file", flags.backup_file, "The backup to read")
      ->required();
  app.require_subcommand(0, 1);
}

void ApplyNatsFlags(Flags& flags) {
  if (flags.role != Role::kAll && flags.nats.urls.empty()) {
    throw CLI::RequiresError("--role", "--nats");
  }
  if (flags.nats.urls.empty()) return;
  if (!flags.backup_file.empty()) {
    throw CLI::ValidationError("--nats",
                               "backup and restore are for --data-dir; back up NATS itself");
  }
  flags.server.workers.checkpoint_seconds = flags.nats_checkpoint_seconds;
  if (flags.role == Role::kApi) flags.server.workers.workers = 0;
  if (flags.role != Role::kWorker) return;
  flags.server.take_calls = false;
  flags.server.access.allow_unauthenticated = true;  // Health checks never need credentials.
}

}  // namespace

std::optional<int> ParseFlags(int argc, const char* const* argv, Flags& flags) {
  CLI::App app("Turns windows of detections into tracks, over gRPC.", "hindsight-server");
  app.set_version_flag("--version", "hindsight-server " HINDSIGHT_VERSION);
  app.footer(
      "A TIME is in seconds, or ends in s, m, h or d. A SIZE is in bytes, or ends in a unit such "
      "as MB or GiB.\n\n"
      "Examples:\n"
      "  hindsight-server --data-dir data\n"
      "  hindsight-server --listen 0.0.0.0:50051 --tls-cert cert.pem --tls-key key.pem "
      "--tokens-file tokens\n"
      "  hindsight-server health --listen 127.0.0.1:50051");
  AddServiceFlags(app, flags);
  AddAccessFlags(app, flags.server.access);
  AddLimitFlags(app, flags.server);
  AddNatsFlags(app, flags);
  AddSubcommands(app, flags);
  try {
    app.parse(argc, argv);
    ApplyNatsFlags(flags);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return std::nullopt;
}

}  // namespace hindsight::server

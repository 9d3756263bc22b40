#include <malloc.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <iostream>

#include "proto/status_macros.h"
#include "server/jetstream/open.h"
#include "server/program/flags.h"
#include "server/program/health_probe.h"
#include "server/server.h"
#include "server/sqlite/backup.h"
#include "server/sqlite/sqlite_backend.h"

namespace hindsight::server {
namespace {

// Done before any thread starts, so that the signals reach sigwait() and nothing else.
sigset_t BlockSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then acts as a full disk.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// Everything acknowledged is on disk, so a shutdown that takes too long can simply be cut short.
void ExitAfter(double seconds) {
  std::signal(SIGALRM, [](int) { _exit(1); });
  alarm(static_cast<unsigned>(std::ceil(std::min(seconds, 1e9))));
}

// Every window needs a few megabytes, which would otherwise go back to the kernel each time.
void KeepFreedMemory() {
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
}

absl::Status Serve(const Flags& flags) {
  KeepFreedMemory();
  const sigset_t signals = BlockSignals();
  HINDSIGHT_ASSIGN_OR_RETURN(const auto backend, flags.nats.urls.empty()
                                                     ? SqliteBackend::Open(flags.data_directory)
                                                     : OpenJetStream(flags.nats));
  HINDSIGHT_ASSIGN_OR_RETURN(const auto server, Server::Start(flags.server, *backend));
  Log(LogLevel::kInfo, "listening",
      {{"address", flags.server.listen},
       {"port", server->port()},
       {"metrics_port", server->metrics_port()},
       {"workers", flags.server.workers.workers},
       {"threads", flags.server.workers.threads},
       {"version", HINDSIGHT_VERSION}});
  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    const absl::Status reloaded = server->ReloadCredentials();
    Log(reloaded.ok() ? LogLevel::kInfo : LogLevel::kError,
        reloaded.ok() ? "credentials reloaded" : "credentials not reloaded", {{"error", reloaded}});
  }
  Log(LogLevel::kInfo, "shutting down");
  ExitAfter(flags.shutdown_seconds);
  return absl::OkStatus();
}

absl::Status Execute(const Flags& flags) {
  if (flags.command == Command::kHealth) return ProbeHealth(flags.server, flags.probe);
  if (flags.command == Command::kBackUp) return BackUp(flags.data_directory, flags.backup_file);
  if (flags.command == Command::kRestore) return Restore(flags.backup_file, flags.data_directory);
  return Serve(flags);
}

int Main(int argc, char** argv) {
  Flags flags;
  if (const std::optional<int> code = ParseFlags(argc, argv, flags)) return *code;
  StartLogging(flags.log_level);
  const absl::Status status = Execute(flags);
  if (!status.ok()) Log(LogLevel::kError, absl::StrCat(status.message()));
  if (status.ok() && flags.command == Command::kHealth) std::cout << "ready\n";
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace hindsight::server

int main(int argc, char** argv) {
  try {
    return hindsight::server::Main(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "hindsight-server: " << error.what() << "\n";
    return 1;
  }
}

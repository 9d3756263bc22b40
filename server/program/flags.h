#pragma once

#include <optional>
#include <string>

#include "server/jetstream/jetstream_options.h"
#include "server/server_options.h"
#include "server/telemetry/log.h"

namespace hindsight::server {

enum class Role { kAll, kApi, kWorker };

enum class Command { kServe, kHealth, kBackUp, kRestore };

struct Flags {
  ServerOptions server;
  std::string data_directory = "hindsight-data";
  JetStreamOptions nats;  // Takes the place of the directory if it has URLs.
  double nats_checkpoint_seconds = 1;
  Role role = Role::kAll;
  LogLevel log_level = LogLevel::kInfo;
  double shutdown_seconds = 8;

  // The subcommands act on the server that the other flags describe.
  Command command = Command::kServe;
  std::string probe;  // A name of grpc.health.v1.
  std::string backup_file;
};

// Reads the command line, then the environment. Returns an exit code if there is nothing to run.
std::optional<int> ParseFlags(int argc, const char* const* argv, Flags& flags);

}  // namespace hindsight::server

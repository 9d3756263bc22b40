#pragma once

#include <optional>
#include <string>

#include "server/server_options.h"
#include "server/telemetry/log.h"

namespace hindsight::server {

struct Flags {
  ServerOptions server;
  std::string data_directory = "hindsight-data";
  LogLevel log_level = LogLevel::kInfo;
  double shutdown_seconds = 8;

  // The "health" subcommand: probe the server that the other flags describe.
  bool probe_health = false;
};

// Reads the command line, then the environment. Returns an exit code if there is nothing to run.
std::optional<int> ParseFlags(int argc, const char* const* argv, Flags& flags);

}  // namespace hindsight::server

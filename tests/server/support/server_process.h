// The real hindsight-server, as a child process on loopback.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <string>
#include <vector>

#include "tests/server/support/helpers.h"

namespace hindsight::testing {

// A program whose output goes to a file. Destruction kills it.
class Process {
 public:
  // `variables` are NAME=VALUE, on top of this process's own.
  explicit Process(std::vector<std::string> command, std::vector<std::string> variables = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  std::string output() const { return ReadFile(directory_ / "output"); }

  void Signal(int signal) const;
  bool HasExited();

  // The exit code, or 128 plus the signal.
  int Wait();

  std::int64_t ResidentBytes() const;
  double CpuSeconds() const;

 private:
  TemporaryDirectory directory_;
  pid_t pid_ = 0;
  int exit_code_ = -1;
};

std::string ServerProgram();

class ServerProcess : public Process {
 public:
  // Returns once the server listens.
  explicit ServerProcess(const std::string& data_directory,
                         const std::vector<std::string>& flags = {},
                         const std::string& listen = "127.0.0.1:0");

  std::string address() const { return "127.0.0.1:" + std::to_string(port_); }

 private:
  int port_ = 0;
};

}  // namespace hindsight::testing

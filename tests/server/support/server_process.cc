#include "tests/server/support/server_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

namespace hindsight::testing {
namespace {

std::vector<char*> Pointers(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> ServerCommand(const std::string& data_directory,
                                       std::vector<std::string> flags, const std::string& listen) {
  flags.insert(flags.begin(), {ServerProgram(), "--listen", listen, "--data-dir", data_directory});
  return flags;
}

}  // namespace

Process::Process(std::vector<std::string> command, std::vector<std::string> variables) {
  for (char** variable = environ; *variable != nullptr; ++variable)
    variables.emplace_back(*variable);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const std::string output = directory_ / "output";
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  const int error = posix_spawnp(&pid_, command.front().c_str(), &actions, nullptr,
                                 Pointers(command).data(), Pointers(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + command.front());
}

Process::~Process() {
  Signal(SIGKILL);
  if (exit_code_ < 0) waitpid(pid_, nullptr, 0);
}

void Process::Signal(int signal) const {
  if (exit_code_ < 0) kill(pid_, signal);
}

bool Process::HasExited() {
  if (int status = 0; exit_code_ < 0 && waitpid(pid_, &status, WNOHANG) == pid_) {
    exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return exit_code_ >= 0;
}

int Process::Wait() {
  Await("the process exit", [&] { return HasExited(); });
  return exit_code_;
}

std::int64_t Process::ResidentBytes() const {
  std::int64_t size = 0;
  std::int64_t resident = 0;
  std::ifstream("/proc/" + std::to_string(pid_) + "/statm") >> size >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

double Process::CpuSeconds() const {
  clockid_t clock = 0;
  timespec used{};
  if (clock_getcpuclockid(pid_, &clock) != 0 || clock_gettime(clock, &used) != 0) {
    throw std::runtime_error("the process has no clock");
  }
  return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
}

std::string ServerProgram() { return HINDSIGHT_SERVER_PROGRAM; }

ServerProcess::ServerProcess(const std::string& data_directory,
                             const std::vector<std::string>& flags, const std::string& listen)
    : Process(ServerCommand(data_directory, flags, listen)) {
  const std::string marker = "\"port\":";
  Await("the server listen", [&] {
    if (HasExited()) throw std::runtime_error("the server did not start: " + output());
    const std::string log = output();
    if (const std::size_t at = log.find(marker); at != std::string::npos) {
      port_ = std::stoi(log.substr(at + marker.size()));
    }
    return port_ != 0;
  });
}

}  // namespace hindsight::testing

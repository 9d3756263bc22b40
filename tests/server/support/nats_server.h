// Real nats-server processes on loopback.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "server/jetstream/open.h"
#include "tests/server/support/server_process.h"

namespace hindsight::testing {

// A port that stays ours while nothing listens on it, so that a restart can count on it.
class ReservedPort {
 public:
  ReservedPort();
  ReservedPort(const ReservedPort&) = delete;
  ReservedPort& operator=(const ReservedPort&) = delete;
  ~ReservedPort();

  const std::string& address() const { return address_; }

 private:
  int socket_ = -1;
  std::string address_;
};

class NatsServer {
 public:
  // Both are added to its configuration file, the second inside the JetStream block.
  explicit NatsServer(const std::string& settings = "", const std::string& jetstream = "");

  // Returns once it takes connections. After Kill() it has the same data and the same port.
  void Start();
  void Kill() { process_.reset(); }

  // Deletes the data of a server that has been killed.
  void Wipe() const { std::filesystem::remove_all(directory_ / "data"); }

  std::string url() const { return "nats://" + port_.address(); }
  const Process& process() const { return *process_; }

 private:
  ReservedPort port_;
  TemporaryDirectory directory_;
  std::optional<Process> process_;
};

class NatsCluster {
 public:
  static constexpr int kNodes = 3;

  // Returns once the nodes have chosen a leader.
  NatsCluster();

  std::string urls() const;

  // They are named n0, n1 and n2.
  NatsServer& node(const std::string& name) { return *nodes_.at(std::stoi(name.substr(1))); }

 private:
  std::array<ReservedPort, kNodes> route_ports_;
  std::array<std::unique_ptr<NatsServer>, kNodes> nodes_;
};

// Returns once the back end has reached NATS.
std::unique_ptr<server::Backend> OpenReady(const server::JetStreamOptions& options);

}  // namespace hindsight::testing

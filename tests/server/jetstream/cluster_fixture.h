// Three NATS nodes and three servers, all real processes on loopback.
#pragma once

#include <array>

#include "tests/server/jetstream/inspector.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {

class Cluster : public ::testing::Test {
 protected:
  static constexpr int kServers = 3;
  static constexpr int kAckWaitSeconds = 4;

  void StartServers() {
    for (int index = 0; index < kServers; ++index) StartServer(index);
  }

  // Kills the server that was there, if any.
  void StartServer(int index) {
    KillServer(index);
    // A loaded machine can make a live worker look dead, which must not fail its window.
    servers[index].emplace(
        "unused",
        std::vector<std::string>{"--nats", nats.urls(), "--nats-ack-wait",
                                 std::to_string(kAckWaitSeconds), "--workers", "2", "--threads",
                                 "1", "--max-attempts", "100", "--log-level", "debug"},
        ports_[index].address());
  }

  void KillServer(int index) {
    if (servers[index]) past_logs_ += servers[index]->output();
    servers[index].reset();
  }

  Client ClientOf(int index) const {
    return Must(Client::Create({.address = ports_[index % kServers].address(),
                                .connect_seconds = 120,
                                .retry_seconds = 120}));
  }

  // Of all servers, dead or alive.
  std::string Logs() const {
    std::string logs = past_logs_;
    for (const auto& server : servers) logs += server ? server->output() : "";
    return logs;
  }

  NatsCluster nats;
  const server::JetStreamOptions options{.urls = nats.urls(), .ack_wait_seconds = kAckWaitSeconds};
  Inspector inspector{options};
  std::array<std::optional<ServerProcess>, kServers> servers;

 private:
  std::array<ReservedPort, kServers> ports_;
  std::string past_logs_;
};

}  // namespace hindsight::testing

// Accepts connections on gRPC's behalf. Its own listener has no cap on them, and in 1.51 stops for
// good the first time that the process runs out of file descriptors.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "grpcpp/server_builder.h"

struct sockaddr;

namespace hindsight::server {

// Raises the soft limit on open files to fit this many connections, and returns how many do fit.
std::int64_t MakeRoomForConnections(std::int64_t wanted);

class Listener {
 public:
  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;

  Listener() = default;
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { Stop(); }

  // HOST:PORT, for every address of the host, or "unix:" and a path.
  absl::Status Bind(const std::string& address);
  int port() const { return port_; }

  // Connections beyond `max_connections` are closed at once.
  void Start(std::unique_ptr<Acceptor> acceptor, std::int64_t max_connections);
  void Stop();

  std::int64_t refused() const { return refused_; }

 private:
  absl::Status BindTcp(const std::string& host, int port);
  absl::Status BindUnix(std::string path);
  absl::Status Open(const sockaddr& address, unsigned size);
  void Accept(int socket, Acceptor& acceptor, std::int64_t descriptor_limit);

  std::vector<int> sockets_;
  int port_ = 0;
  std::atomic<std::int64_t> refused_ = 0;
  std::chrono::steady_clock::time_point next_warning_;
  std::jthread thread_;
};

}  // namespace hindsight::server

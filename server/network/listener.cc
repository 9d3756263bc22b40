#include "server/network/listener.h"

#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "server/telemetry/log.h"

namespace hindsight::server {
namespace {

// For the database, NATS, metrics, the files that are reloaded, and gRPC itself.
constexpr std::int64_t kOtherDescriptors = 128;

void SetOption(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof value);
}

// The port stands at the same place in both kinds of address.
in_port_t& PortOf(sockaddr& address) { return reinterpret_cast<sockaddr_in&>(address).sin_port; }

}  // namespace

std::int64_t MakeRoomForConnections(std::int64_t wanted) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const rlim_t needed = std::min<rlim_t>(wanted + kOtherDescriptors, files.rlim_max);
  if (const rlimit raised{needed, files.rlim_max};
      needed > files.rlim_cur && setrlimit(RLIMIT_NOFILE, &raised) == 0) {
    files = raised;
  }
  const auto usable = static_cast<std::int64_t>(std::min(needed, files.rlim_cur));
  return std::max<std::int64_t>(1, usable - kOtherDescriptors);
}

absl::Status Listener::Bind(const std::string& address) {
  absl::Status status = absl::InvalidArgumentError("expected HOST:PORT");
  const std::size_t colon = address.rfind(':');
  if (address.starts_with("unix:")) {
    status = BindUnix(address.substr(std::strlen("unix:")));
  } else if (int port = 0; absl::SimpleAtoi(address.substr(colon + 1), &port)) {
    const bool bracketed = address.starts_with('[');
    status = BindTcp(bracketed ? address.substr(1, colon - 2) : address.substr(0, colon), port);
  }
  if (status.ok()) return status;
  return absl::FailedPreconditionError(
      absl::StrCat("--listen: cannot listen on ", address, ": ", status.message()));
}

absl::Status Listener::BindTcp(const std::string& host, int port) {
  port_ = port;
  // Either wildcard stands for both families, where the machine has both.
  if (host == "0.0.0.0" || host == "::") {
    const sockaddr_in6 both{.sin6_family = AF_INET6, .sin6_port = htons(port)};
    if (Open(reinterpret_cast<const sockaddr&>(both), sizeof both).ok()) return absl::OkStatus();
    const sockaddr_in any{.sin_family = AF_INET, .sin_port = htons(port)};
    return Open(reinterpret_cast<const sockaddr&>(any), sizeof any);
  }
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &hints, &found); error != 0) {
    return absl::NotFoundError(gai_strerror(error));
  }
  absl::Status status;
  for (const addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
    PortOf(*entry->ai_addr) = htons(port_);
    status.Update(Open(*entry->ai_addr, entry->ai_addrlen));
  }
  freeaddrinfo(found);
  return sockets_.empty() ? status : absl::OkStatus();
}

absl::Status Listener::BindUnix(std::string path) {
  if (path.starts_with("//")) path.erase(0, 2);
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) return absl::OutOfRangeError("the path is too long");
  path.copy(address.sun_path, path.size());
  // One that an earlier server has left.
  if (std::error_code ignored; std::filesystem::is_socket(path, ignored)) unlink(path.c_str());
  return Open(reinterpret_cast<const sockaddr&>(address), sizeof address);
}

absl::Status Listener::Open(const sockaddr& address, unsigned size) {
  const int opened = socket(address.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (opened < 0) return absl::UnavailableError(std::strerror(errno));
  SetOption(opened, SOL_SOCKET, SO_REUSEADDR, 1);
  if (address.sa_family == AF_INET6) SetOption(opened, IPPROTO_IPV6, IPV6_V6ONLY, 0);
  sockaddr_storage bound{};
  auto& generic = reinterpret_cast<sockaddr&>(bound);
  socklen_t bound_size = sizeof bound;
  if (bind(opened, &address, size) != 0 || listen(opened, SOMAXCONN) != 0 ||
      getsockname(opened, &generic, &bound_size) != 0) {
    absl::Status status = absl::UnavailableError(std::strerror(errno));
    close(opened);
    return status;
  }
  // gRPC reports 1 for a socket that has no port.
  port_ = address.sa_family == AF_UNIX ? 1 : ntohs(PortOf(generic));
  sockets_.push_back(opened);
  return absl::OkStatus();
}

// gRPC closes connections without telling us. But the kernel hands out the lowest free descriptor,
// so a new connection's number says how many are open.
void Listener::Start(std::unique_ptr<Acceptor> acceptor, std::int64_t max_connections) {
  const int lowest_free = fcntl(sockets_.front(), F_DUPFD_CLOEXEC, 0);
  close(lowest_free);
  thread_ = std::jthread([this, acceptor = std::move(acceptor),
                          limit = lowest_free + max_connections](const std::stop_token& stop) {
    std::vector<pollfd> watched(sockets_.size());
    std::ranges::transform(sockets_, watched.begin(), [](int fd) { return pollfd{fd, POLLIN}; });
    while (poll(watched.data(), watched.size(), -1), !stop.stop_requested()) {
      for (const pollfd& entry : watched) {
        if (entry.revents != 0) Accept(entry.fd, *acceptor, limit);
      }
    }
  });
}

void Listener::Accept(int socket, Acceptor& acceptor, std::int64_t descriptor_limit) {
  const int connection = accept4(socket, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (connection < 0) {
    // The connection stays in the backlog until there is a descriptor or memory for it.
    if (errno != EAGAIN && errno != ECONNABORTED) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    return;
  }
  if (connection < descriptor_limit) {
    SetOption(connection, IPPROTO_TCP, TCP_NODELAY, 1);
    Acceptor::NewConnectionParameters parameters{.listener_fd = socket, .fd = connection};
    return acceptor.HandleNewConnection(&parameters);
  }
  close(connection);
  ++refused_;
  if (const auto now = std::chrono::steady_clock::now(); now >= next_warning_) {
    next_warning_ = now + std::chrono::seconds(10);
    Log(LogLevel::kWarning, "connections are being refused (--max-connections)");
  }
}

void Listener::Stop() {
  thread_.request_stop();
  // This wakes the thread.
  for (const int socket : sockets_) shutdown(socket, SHUT_RDWR);
  thread_ = {};
  for (const int socket : sockets_) close(socket);
  sockets_.clear();
}

}  // namespace hindsight::server

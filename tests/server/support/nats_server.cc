#include "tests/server/support/nats_server.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace hindsight::testing {
namespace {

// Debian installs it outside an ordinary user's PATH.
std::string NatsProgram() {
  constexpr char kDebian[] = "/usr/sbin/nats-server";
  return std::filesystem::exists(kDebian) ? kDebian : "nats-server";
}

}  // namespace

// A socket that is bound and does not listen lets in only those who ask for its port by number.
ReservedPort::ReservedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  const int yes = 1;
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (bind(socket_, generic, size) != 0 || getsockname(socket_, generic, &size) != 0 ||
      setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0) {
    throw std::runtime_error("cannot reserve a port");
  }
  address_ = absl::StrCat("127.0.0.1:", ntohs(address.sin_port));
}

ReservedPort::~ReservedPort() { close(socket_); }

NatsServer::NatsServer(const std::string& settings, const std::string& jetstream) {
  directory_.Write("nats.conf",
                   absl::StrCat("listen: \"", port_.address(), "\"\njetstream {\nstore_dir: \"",
                                directory_ / "data", "\"\n", jetstream, "\n}\n", settings, "\n"));
  Start();
}

void NatsServer::Start() {
  process_.emplace(std::vector<std::string>{NatsProgram(), "--config", directory_ / "nats.conf"});
  Await("NATS listen", [&] {
    if (process_->HasExited()) throw std::runtime_error("no NATS: " + process_->output());
    return absl::StrContains(process_->output(), "Server is ready");
  });
}

NatsCluster::NatsCluster() {
  const std::string routes =
      absl::StrJoin(route_ports_, ", ", [](std::string* out, const ReservedPort& port) {
        absl::StrAppend(out, "\"nats://", port.address(), "\"");
      });
  for (int index = 0; index < kNodes; ++index) {
    nodes_[index] = std::make_unique<NatsServer>(
        absl::StrCat("server_name: n", index, "\ncluster {\nname: test\nlisten: \"",
                     route_ports_[index].address(), "\"\nroutes: [", routes, "]\n}"));
  }
  Await("NATS elect a leader", [&] {
    return std::ranges::all_of(nodes_, [](const auto& node) {
      return absl::StrContains(node->process().output(), "metadata leader");
    });
  });
}

std::string NatsCluster::urls() const {
  return absl::StrJoin(nodes_, ",",
                       [](std::string* out, const auto& node) { *out += node->url(); });
}

std::unique_ptr<server::Backend> OpenReady(const server::JetStreamOptions& options) {
  std::unique_ptr<server::Backend> backend = Must(server::OpenJetStream(options));
  Await("JetStream get ready", [&] {
    if (backend->Measure().ok()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    return false;
  });
  return backend;
}

}  // namespace hindsight::testing

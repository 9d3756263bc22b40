// A server in this process, on a real socket, with a puppet for its smoother.
#pragma once

#include <memory>
#include <string>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "hindsight/client/client.h"
#include "hindsight/v1/tracking_service.grpc.pb.h"
#include "server/server.h"
#include "tests/server/support/backends.h"
#include "tests/server/support/helpers.h"
#include "tests/server/support/puppet.h"

namespace hindsight::testing {

// Succeeds if the status has this code, and this text somewhere in its message.
::testing::AssertionResult Fails(const absl::Status& status, absl::StatusCode code,
                                 const std::string& text = "");

class ServiceFixture : public ::testing::Test {
 protected:
  explicit ServiceFixture(const BackendKind& kind = AllBackends().front());

  // Starts a server with `options`. After Stop() it has the same data and the same port.
  void Start();
  void Stop();

  std::string address() const { return options.listen; }
  const Client& client() const { return *client_; }

  // With gRPC's default settings.
  v1::TrackingService::Stub& stub() const { return *stub_; }

  // A client that gives up at the first refusal.
  Client Impatient(ClientOptions settings = {}) const;

  WindowStatus Submit(const std::string& id, const std::string& feed = "",
                      const Window& window = StraightLine()) const;
  WindowStatus Status(const std::string& id) const { return Must(client().QueryProgress(id)); }

  // Has the run publish a snapshot, and waits until callers can see it.
  void Publish(PuppetRun& run, const std::string& id, const Result& snapshot) const;

  Puppet puppet;
  server::ServerOptions options;
  std::unique_ptr<Store> store;
  std::unique_ptr<server::Backend> backend;
  std::unique_ptr<server::Server> server;

 private:
  std::optional<Client> client_;
  std::unique_ptr<v1::TrackingService::Stub> stub_;
};

// The same for each back end.
class ServiceBehaviour : public ::testing::WithParamInterface<BackendKind>, public ServiceFixture {
 protected:
  ServiceBehaviour() : ServiceFixture(GetParam()) {}
};

}  // namespace hindsight::testing

// BackendBehaviour's helpers, on a NATS server that the test itself can get at.
#pragma once

#include "tests/server/jetstream/inspector.h"
#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {

class JetStreamFixture : public BackendFixture {
 protected:
  // The arguments are those of NatsServer.
  void Start(const std::string& settings = "", const std::string& jetstream = "") {
    nats.emplace(settings, jetstream);
    options.urls = nats->url();
    backend = OpenReady(options);
    inspector.emplace(options);
  }

  void TearDown() override { backend.reset(); }

  server::JetStreamOptions options;
  std::optional<NatsServer> nats;
  std::optional<Inspector> inspector;
};

}  // namespace hindsight::testing

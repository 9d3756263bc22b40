#include "tests/server/support/backends.h"

#include "server/sqlite/sqlite_backend.h"
#include "tests/server/support/helpers.h"
#include "tests/server/support/nats_server.h"

namespace hindsight::testing {
namespace {

class SqliteStore final : public Store {
 public:
  std::unique_ptr<server::Backend> Open() override {
    return Must(server::SqliteBackend::Open(directory_ / "data"));
  }

 private:
  TemporaryDirectory directory_;
};

class JetStreamStore final : public Store {
 public:
  std::unique_ptr<server::Backend> Open() override { return OpenReady({.urls = nats_.url()}); }

 private:
  NatsServer nats_;
};

}  // namespace

std::vector<BackendKind> AllBackends() {
  return {{"sqlite", [] { return std::make_unique<SqliteStore>(); }},
          {"jetstream", [] { return std::make_unique<JetStreamStore>(); }}};
}

}  // namespace hindsight::testing

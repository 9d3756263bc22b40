#include "tests/server/support/service_fixture.h"

#include "absl/strings/match.h"
#include "grpcpp/create_channel.h"

namespace hindsight::testing {

::testing::AssertionResult Fails(const absl::Status& status, absl::StatusCode code,
                                 const std::string& text) {
  if (status.code() == code && absl::StrContains(status.message(), text)) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << "got " << status;
}

ServiceFixture::ServiceFixture(const BackendKind& kind) : store(kind.create_store()) {
  options.listen = "127.0.0.1:0";
  options.workers = {.workers = 2, .threads = 2, .smooth = puppet.AsSmoother()};
}

void ServiceFixture::Start() {
  if (!backend) backend = store->Open();
  server = Must(server::Server::Start(options, *backend));
  options.listen = "127.0.0.1:" + std::to_string(server->port());
  if (!client_) client_ = Must(Client::Create({.address = address()}));
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  stub_ = v1::TrackingService::NewStub(
      grpc::CreateCustomChannel(address(), grpc::InsecureChannelCredentials(), arguments));
}

void ServiceFixture::Stop() {
  server.reset();
  backend.reset();
}

Client ServiceFixture::Impatient(ClientOptions settings) const {
  settings.address = address();
  settings.connect_seconds = settings.retry_seconds = 0;
  return Must(Client::Create(settings));
}

WindowStatus ServiceFixture::Submit(const std::string& id, const std::string& feed,
                                    const Window& window) const {
  return Must(client().Submit(window, GivenModel(), {.window_id = id, .feed = feed}));
}

void ServiceFixture::Publish(PuppetRun& run, const std::string& id, const Result& snapshot) const {
  const std::int64_t before = Status(id).revision;
  run.Snapshot(snapshot);
  Await("a new revision", [&] { return Status(id).revision > before; });
}

}  // namespace hindsight::testing

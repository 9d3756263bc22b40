// The real server, with the flags that concern NATS.
#include <future>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/server/jetstream/inspector.h"
#include "tests/server/support/certificates.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

class NatsFlags : public ::testing::Test {
 protected:
  struct Node {
    explicit Node(const std::vector<std::string>& flags)
        : process("unused", flags),
          client(Must(Client::Create(
              {.address = process.address(), .connect_seconds = 0, .retry_seconds = 0}))) {}

    void AwaitHealth(bool ready) const {
      AwaitPatiently("the health change", [&] { return client.CheckHealth().ok() == ready; });
    }

    ServerProcess process;
    Client client;
  };

  // Why a server with these flags cannot work, as its callers and its log have it.
  static std::string Complaint(const std::vector<std::string>& flags) {
    const Node node(flags);
    const absl::Status status = node.client.List().status();
    EXPECT_TRUE(Fails(status, absl::StatusCode::kUnavailable, "NATS"));
    return status.ToString() + node.process.output();
  }

  static std::string Refusal(std::vector<std::string> flags) {
    flags.insert(flags.begin(), {ServerProgram(), "--listen", "127.0.0.1:0"});
    Process server(flags);
    EXPECT_NE(server.Wait(), 0);
    return server.output();
  }

  TemporaryDirectory files;
};

TEST_F(NatsFlags, ApiAndWorkerMakeOneService) {
  const NatsServer nats;
  const Node api({"--nats", nats.url(), "--role", "api"});
  Must(api.client.Submit(StraightLine(), GivenModel(), {"a"}));
  const Node worker({"--nats", nats.url(), "--role", "worker"});
  EXPECT_EQ(Must(api.client.Wait("a")).status.track_count, 1);
  worker.AwaitHealth(true);
  EXPECT_TRUE(Fails(worker.client.List().status(), absl::StatusCode::kUnimplemented));
  Await("the worker's log",
        [&] { return worker.process.output().find("window ended") != std::string::npos; });
  EXPECT_THAT(api.process.output(), HasSubstr("\"workers\":0"));
  EXPECT_FALSE(std::filesystem::exists("unused"));
}

TEST_F(NatsFlags, SpacesItsCheckpoints) {
  const NatsServer nats;
  const Node node({"--nats", nats.url(), "--nats-checkpoint", "1h"});
  const Simulation scene = Must(Simulate());
  const Options improving{.model = scene.model, .search = Search::kHisp, .time_limit_seconds = 0.5};
  Must(node.client.Submit(scene.window, improving, {"a"}));
  EXPECT_EQ(Must(node.client.Wait("a")).status.revision, 1);
}

TEST_F(NatsFlags, UnavailableWithoutNatsAndRecoversByItself) {
  NatsServer nats;
  nats.Kill();
  const Node node({"--nats", nats.url()});
  for (const std::string id : {"after-a-late-start", "after-an-outage"}) {
    node.AwaitHealth(false);
    EXPECT_TRUE(Fails(node.client.Submit(StraightLine(), GivenModel(), {id}).status(),
                      absl::StatusCode::kUnavailable, "NATS"));
    const Client newcomer =
        Must(Client::Create({.address = node.process.address(), .connect_seconds = 0}));
    auto patient = std::async(std::launch::async, [&] { return newcomer.List().status(); });
    EXPECT_EQ(patient.wait_for(std::chrono::milliseconds(200)), std::future_status::timeout);
    nats.Start();
    Must(patient.get());
    node.AwaitHealth(true);
    Must(node.client.Submit(StraightLine(), GivenModel(), {id}));
    EXPECT_EQ(Must(node.client.Wait(id)).status.track_count, 1);
    EXPECT_EQ(Must(node.client.Fetch("after-a-late-start")).status.track_count, 1);
    nats.Kill();
  }
}

TEST_F(NatsFlags, ShowsItsPasswordOrTokenAndNeverLogsThem) {
  for (const auto& [rule, secret] : {std::pair("user: ann, password: s3cret", "ann:s3cret"),
                                     std::pair("token: s3cret", "s3cret")}) {
    const NatsServer nats(absl::StrCat("authorization { ", rule, ", timeout: 30 }"));
    const std::string file = files.Write("credentials", absl::StrCat(secret, "-not\n"));
    const std::vector<std::string> flags = {"--nats", nats.url(), "--nats-credentials", file};
    EXPECT_THAT(Complaint(flags), ::testing::AllOf(HasSubstr("Authorization Violation"),
                                                   ::testing::Not(HasSubstr("s3cret"))));
    files.Write("credentials", absl::StrCat(secret, "\n"));
    Must(Node(flags).client.List());
  }
}

TEST_F(NatsFlags, MutualTlsChecksBothSides) {
  for (const char* authority : {"ca", "stranger"}) MakeCertificate(files, authority);
  for (const char* name : {"localhost", "server"}) MakeCertificate(files, name, "ca");
  const auto serve_as = [&](const std::string& name) {
    return absl::StrCat("tls { verify: true, timeout: 30, ca_file: \"", files / "ca.pem",
                        "\", cert_file: \"", files / name, ".pem\", key_file: \"", files / name,
                        ".key\" }");
  };
  const auto flags = [&](const NatsServer& nats, const std::string& authority, bool identified) {
    std::vector<std::string> words = {
        "--nats", absl::StrReplaceAll(nats.url(), {{"nats://127.0.0.1", "tls://localhost"}}),
        "--nats-tls-ca", files / authority};
    if (identified) {
      words.insert(words.end(), {"--nats-tls-cert", files / "server.pem", "--nats-tls-key",
                                 files / "server.key"});
    }
    return words;
  };
  const NatsServer nats(serve_as("localhost"));
  const Node node(flags(nats, "ca.pem", true));
  Must(node.client.Wait(Must(node.client.Submit(StraightLine(20'000), GivenModel())).window_id));
  Complaint(flags(nats, "ca.pem", false));
  EXPECT_THAT(Complaint(flags(nats, "stranger.pem", true)), HasSubstr("SSL"));
  EXPECT_THAT(Complaint(flags(NatsServer(serve_as("server")), "ca.pem", true)), HasSubstr("SSL"));
  EXPECT_THAT(Complaint(flags(NatsServer(), "ca.pem", true)), HasSubstr("ecure"));
}

TEST_F(NatsFlags, RefusesToStartAndSaysWhy) {
  const ReservedPort port;
  const std::string url = "nats://" + port.address();
  EXPECT_THAT(Refusal({"--role", "worker"}), HasSubstr("--role requires --nats"));
  EXPECT_THAT(Refusal({"--nats", "http://ann:s3cret@" + port.address() + "/x"}),
              ::testing::AllOf(HasSubstr("HOST:PORT"), ::testing::Not(HasSubstr("s3cret"))));
  for (const auto& [flag, value] :
       {std::pair<std::string, std::string>("--nats-prefix", "a.b"),
        {"--nats-replicas", "0"},
        {"--nats-ack-wait", "0.1"},
        {"--nats-tls-ca", files / "none"},
        {"--nats-tls-key", files / "none"},
        {"--nats-credentials", files.Write("two-lines", "ann\ns3cret")}}) {
    EXPECT_THAT(Refusal({"--nats", url, flag, value}), HasSubstr(flag));
  }
}

}  // namespace
}  // namespace hindsight::testing

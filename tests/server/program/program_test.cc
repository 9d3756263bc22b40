#include <sys/resource.h>

#include <csignal>

#include "absl/strings/str_split.h"
#include "google/protobuf/struct.pb.h"
#include "google/protobuf/util/json_util.h"
#include "tests/server/support/certificates.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

class Program : public ::testing::Test {
 protected:
  static Client Connect(const ServerProcess& server, const std::string& token = "") {
    return Must(Client::Create({.address = server.address(), .token = token}));
  }

  // The output of a server that must refuse to start.
  std::string Refusal(std::vector<std::string> flags,
                      const std::vector<std::string>& variables = {}) {
    flags.insert(flags.begin(), ServerProgram());
    Process server(flags, variables);
    EXPECT_NE(server.Wait(), 0);
    return server.output();
  }

  TemporaryDirectory files;
  const std::string data = files / "data";
};

TEST_F(Program, GoesOnFromItsCheckpointAfterSigtermAndAfterSigkill) {
  const Simulation scene = Must(Simulate({.area = 20}));
  Tracks last;
  for (const int signal : {SIGTERM, SIGKILL, 0}) {
    ServerProcess server(data, {"--threads", "1"});
    const Client client = Connect(server);
    Must(client.Submit(scene.window, {.model = scene.model}, {"a"}));
    Await("a checkpoint", [&] { return Must(client.QueryProgress("a")).revision > 0; });
    if (signal == 0) Must(client.Cancel("a"));
    const Tracks now = signal == 0 ? Must(client.Wait("a")) : Must(client.Fetch("a"));
    EXPECT_GE(now.status.revision, last.status.revision);
    EXPECT_GE(now.result.log_gain, last.result.log_gain);
    EXPECT_GT(now.result.tracks.size(), 0);
    last = now;
    server.Signal(signal == 0 ? SIGTERM : signal);
    EXPECT_EQ(server.Wait(), signal == SIGKILL ? 128 + SIGKILL : 0);
    if (signal == SIGTERM) {
      EXPECT_THAT(server.output(), HasSubstr("window handed back"));
    }
  }
}

TEST_F(Program, FullDiskIsAClearErrorAndHarmsNothing) {
  ServerProcess server(data);
  const Client client = Connect(server);
  Must(client.Submit(StraightLine(), GivenModel(), {"before"}));
  const Tracks before = Must(client.Wait("before"));
  rlimit size{.rlim_cur = 1 << 20, .rlim_max = RLIM_INFINITY};
  ASSERT_EQ(prlimit(server.pid(), RLIMIT_FSIZE, &size, nullptr), 0);
  EXPECT_TRUE(Fails(client.Submit(StraightLine(100'000), GivenModel(), {"big"}).status(),
                    absl::StatusCode::kResourceExhausted, "disk is full"));
  EXPECT_EQ(Must(client.List()).size(), 1);
  EXPECT_EQ(Must(client.Fetch("before")).result, before.result);

  // This window fits and its tracks do not, so they wait for room.
  Must(client.Submit(StraightLine(8000), GivenModel(), {"after"}));
  Await("the complaint", [&] { return !Must(client.QueryProgress("after")).error.empty(); });
  size.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(prlimit(server.pid(), RLIMIT_FSIZE, &size, nullptr), 0);
  const Tracks after = Must(client.Wait("after"));
  EXPECT_EQ(after.status.error, "");
  EXPECT_EQ(after.result.tracks.at(0).points.size(), 8000);
}

TEST_F(Program, LogsAreJsonWithoutSecrets) {
  const std::string tokens = files.Write("tokens", "a\"n\\n s3cret-a\n");
  ServerProcess server(data, {"--tokens-file", tokens, "--log-level", "debug"});
  const Client client = Connect(server, "s3cret-a");
  Must(client.Wait(Must(client.Submit(StraightLine(), GivenModel())).window_id));
  EXPECT_FALSE(Connect(server, "s3cret-b").List().ok());
  files.Write("tokens", "bob s3cret-b\n");
  server.Signal(SIGHUP);
  Await("the new token work", [&] { return Connect(server, "s3cret-b").List().ok(); });
  server.Signal(SIGTERM);
  server.Wait();

  const std::string log = server.output();
  std::vector<std::string> callers;
  for (const absl::string_view line : absl::StrSplit(log, '\n', absl::SkipEmpty())) {
    google::protobuf::Struct entry;
    ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(absl::StrCat(line), &entry).ok())
        << line;
    if (entry.fields().contains("caller"))
      callers.push_back(entry.fields().at("caller").string_value());
  }
  EXPECT_THAT(callers, ::testing::Contains("token:a\"n\\n"));
  EXPECT_THAT(log, HasSubstr("UNAUTHENTICATED"));
  EXPECT_THAT(log, ::testing::Not(HasSubstr("s3cret")));
}

TEST_F(Program, HealthProbeWorksThroughMutualTlsAndFailsWithoutAServer) {
  MakeCertificate(files, "server");
  const std::string certificate = files / "server.pem";
  ServerProcess server(data, {"--tls-cert", certificate, "--tls-key", files / "server.key",
                              "--tls-client-ca", certificate});
  const auto probe = [&] {
    return Process({ServerProgram(), "health"},
                   {"HINDSIGHT_LISTEN=" + server.address(), "HINDSIGHT_TLS_CERT=" + certificate})
        .Wait();
  };
  EXPECT_EQ(probe(), 0);
  server.Signal(SIGTERM);
  server.Wait();
  EXPECT_EQ(probe(), 1);
}

TEST_F(Program, RefusesToStartAndSaysWhy) {
  const ServerProcess first(data);
  const std::string other = files / "other";
  EXPECT_THAT(Refusal({"--listen", "127.0.0.1:0", "--data-dir", data}),
              HasSubstr("another server"));
  EXPECT_THAT(Refusal({"--listen", first.address(), "--data-dir", other}), HasSubstr("in use"));
  EXPECT_THAT(Refusal({"--listen", "127.0.0.1"}), HasSubstr("HOST:PORT"));
  EXPECT_THAT(Refusal({"--retention-age", "3 weeks"}), HasSubstr("--retention-age"));
  EXPECT_THAT(Refusal({"--max-run-time", "nan"}), HasSubstr("--max-run-time"));
  EXPECT_THAT(Refusal({}, {"HINDSIGHT_MAX_QUEUE=-1"}), HasSubstr("--max-queue"));
  EXPECT_THAT(
      Refusal({"--listen", "127.0.0.1:0", "--data-dir", other, "--tokens-file", files / "none"}),
      HasSubstr("cannot read"));
}

TEST_F(Program, ReadsUnitsInItsFlags) {
  const ServerProcess server(data, {"--max-bytes", "1kB", "--max-run-time", "2m"});
  const Client client = Connect(server);
  EXPECT_THAT(client.Submit(StraightLine(100)).status().ToString(), HasSubstr("of 1000 bytes"));
  EXPECT_THAT(client.Submit({}, {.time_limit_seconds = 121}).status().ToString(),
              HasSubstr("of 120 s"));
}

}  // namespace
}  // namespace hindsight::testing

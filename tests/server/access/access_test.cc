#include "google/protobuf/descriptor.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/generic/generic_stub.h"
#include "tests/server/support/certificates.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

constexpr auto kUnauthenticated = absl::StatusCode::kUnauthenticated;

class Access : public ServiceFixture {
 protected:
  void UseTokens() {
    options.access.tokens_file =
        files.Write("tokens", "# callers\r\nann s3cret-a\r\nann s3cret-a2\n\ns3cret-b\n");
  }

  void UseMutualTls() {
    MakeCertificate(files, "authority");
    for (const char* name : {"server", "ann", "bob"}) MakeCertificate(files, name, "authority");
    options.access.tls_certificate_file = files / "server.pem";
    options.access.tls_key_file = files / "server.key";
    options.access.tls_client_ca_file = files / "authority.pem";
  }

  Client WithCertificate(const std::string& name, const std::string& token = "") const {
    return Impatient({.tls_ca_file = files / "authority.pem",
                      .tls_certificate_file = files / (name + ".pem"),
                      .tls_key_file = files / (name + ".key"),
                      .token = token});
  }

  // Sends one message to a method of any kind, and reads one back.
  grpc::Status CallByName(const std::string& method, const std::string& request,
                          const std::string& token, std::string& response) const {
    grpc::GenericStub generic(grpc::CreateChannel(address(), grpc::InsecureChannelCredentials()));
    grpc::ClientContext context;
    if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
    grpc::CompletionQueue queue;
    const auto await = [&] {
      void* tag = nullptr;
      bool ok = false;
      return queue.Next(&tag, &ok) && ok;
    };
    const auto call = generic.PrepareCall(&context, method, &queue);
    call->StartCall(&queue);
    await();
    grpc::Slice slice(request);
    call->WriteLast(grpc::ByteBuffer(&slice, 1), {}, &queue);
    await();
    grpc::ByteBuffer answer;
    call->Read(&answer, &queue);
    if (await() && answer.DumpToSingleSlice(&slice).ok())
      response.assign(slice.begin(), slice.end());
    grpc::Status status;
    call->Finish(&status, &queue);
    await();
    return status;
  }

  TemporaryDirectory files;
};

TEST_F(Access, EveryRpcRefusesAMissingOrWrongToken) {
  UseTokens();
  Start();
  const auto* service = v1::WindowStatus::descriptor()->file()->service(0);
  ASSERT_GE(service->method_count(), 10);
  for (int index = 0; index < service->method_count(); ++index) {
    const std::string method = "/" + service->full_name() + "/" + service->method(index)->name();
    for (const char* token : {"", "s3cret", "ann"}) {
      std::string response;
      EXPECT_EQ(CallByName(method, "", token, response).error_code(), grpc::UNAUTHENTICATED)
          << method;
    }
  }
  EXPECT_TRUE(Impatient().CheckHealth().ok());
}

TEST_F(Access, ReflectionNeedsATokenToo) {
  UseTokens();
  Start();
  const std::string method = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
  const std::string list_services = "\x3a\x01*";
  std::string response;
  EXPECT_FALSE(CallByName(method, list_services, "wrong", response).ok());
  EXPECT_EQ(response, "");
  EXPECT_TRUE(CallByName(method, list_services, "s3cret-b", response).ok());
  EXPECT_THAT(response, ::testing::HasSubstr("hindsight.v1.TrackingService"));
  EXPECT_THAT(response, ::testing::HasSubstr("hindsight.v1.FeedService"));
}

TEST_F(Access, CallersSeeOnlyTheirOwnWindowsAndFeeds) {
  UseTokens();
  Start();
  const Client ann = Impatient({.token = "s3cret-a"});
  const Client other = Impatient({.token_file = files.Write("token", "s3cret-b\n")});
  Must(ann.Submit(StraightLine(), {}, {"a", "feed"}));
  for (const absl::Status& status : {other.QueryProgress("a").status(), other.Fetch("a").status(),
                                     other.FetchDetections("a").status(), other.Wait("a").status(),
                                     other.Cancel("a").status(), other.Delete("a")}) {
    EXPECT_TRUE(Fails(status, absl::StatusCode::kNotFound));
  }
  EXPECT_TRUE(Must(other.List()).empty());
  EXPECT_EQ(Must(other.Submit(StraightLine(3), {}, {"a", "feed"})).feed_sequence, 1);
  EXPECT_EQ(Must(Impatient({.token = "s3cret-a2"}).QueryProgress("a")).detection_count, 10);
}

TEST_F(Access, ReloadRevokesTokensButABadFileChangesNothing) {
  UseTokens();
  Start();
  files.Write("tokens", "ann s3cret-new\n");
  Must(server->ReloadCredentials());
  EXPECT_TRUE(Fails(Impatient({.token = "s3cret-a"}).List().status(), kUnauthenticated));
  for (const char* content : {"ann s3cret-x extra", "a s3cret-x\nb s3cret-x", "# nobody\n", ""}) {
    files.Write("tokens", content);
    const absl::Status status = server->ReloadCredentials();
    EXPECT_TRUE(Fails(status, absl::StatusCode::kInvalidArgument, "tokens"));
    EXPECT_THAT(status.ToString(), ::testing::Not(::testing::HasSubstr("s3cret")));
  }
  EXPECT_TRUE(Impatient({.token = "s3cret-new"}).List().ok());
}

TEST_F(Access, TokenWithoutANameCanHandItsWindowsOn) {
  UseTokens();
  Start();
  Must(Impatient({.token = "s3cret-b"}).Submit(StraightLine(), {}, {"a"}));
  const std::string name = Must(server::Tokens::Read(options.access.tokens_file)).unnamed().at(0);
  files.Write("tokens", "\\" + name + " s3cret-new\n");
  Await("the reload", [&] { return Impatient({.token = "s3cret-new"}).QueryProgress("a").ok(); });
  EXPECT_TRUE(Fails(Impatient({.token = "s3cret-b"}).List().status(), kUnauthenticated));
}

TEST_F(Access, RenewedCertificatesAreUsedOnceTheyMatch) {
  UseMutualTls();
  Start();
  const Client connected = WithCertificate("ann");
  Must(connected.List());
  MakeCertificate(files, "next");
  MakeCertificate(files, "cy", "next");
  files.Write("server.key", ReadFile(files / "next.key"));
  EXPECT_TRUE(Fails(server->ReloadCredentials(), absl::StatusCode::kInvalidArgument, "--tls-key"));
  EXPECT_TRUE(WithCertificate("bob").List().ok());

  for (const char* name : {"server.pem", "authority.pem"}) {
    files.Write(name, ReadFile(files / "next.pem"));
  }
  Await("the reload", [&] { return WithCertificate("cy").List().ok(); });
  EXPECT_FALSE(WithCertificate("bob").List().ok());
  EXPECT_TRUE(connected.List().ok());
}

TEST_F(Access, MutualTlsAdmitsOnlyCertificatesOfItsAuthority) {
  UseMutualTls();
  MakeCertificate(files, "stranger");
  Start();
  Must(WithCertificate("ann").Submit(StraightLine(), {}, {"a"}));
  EXPECT_EQ(Must(WithCertificate("ann").List()).size(), 1);
  EXPECT_TRUE(Must(WithCertificate("bob").List()).empty());

  const Client anonymous = Impatient({.tls_ca_file = files / "authority.pem"});
  EXPECT_TRUE(Fails(anonymous.List().status(), kUnauthenticated, "certificate"));
  EXPECT_TRUE(anonymous.CheckHealth().ok());
  EXPECT_FALSE(WithCertificate("stranger").List().ok());
  EXPECT_FALSE(Impatient().CheckHealth().ok());
  EXPECT_FALSE(Impatient({.tls_ca_file = files / "stranger.pem"}).CheckHealth().ok());
}

TEST_F(Access, CertificateAndTokenAreBothRequiredIfBothAreSetUp) {
  UseMutualTls();
  UseTokens();
  Start();
  EXPECT_TRUE(WithCertificate("ann", "s3cret-a").List().ok());
  EXPECT_TRUE(Fails(WithCertificate("ann").List().status(), kUnauthenticated, "token"));
  const Client token_only =
      Impatient({.tls_ca_file = files / "authority.pem", .token = "s3cret-a"});
  EXPECT_TRUE(Fails(token_only.List().status(), kUnauthenticated, "certificate"));
}

// CheckAccess() only reads the address: nothing listens on these.
TEST(Credentials, AddressBeyondLoopbackNeedsAuthenticationOrTheFlag) {
  for (const char* open : {"0.0.0.0:1", "[::]:1", "192.0.2.1:1", "127.0.0.1.example:1"}) {
    EXPECT_TRUE(Fails(server::CheckAccess({}, open), absl::StatusCode::kInvalidArgument,
                      "--allow-unauthenticated"));
    EXPECT_TRUE(server::CheckAccess({.allow_unauthenticated = true}, open).ok());
    EXPECT_TRUE(server::CheckAccess({.tokens_file = "tokens"}, open).ok());
  }
  for (const char* local : {"127.0.0.2:1", "localhost:1", "[::1]:1", "unix:socket"}) {
    EXPECT_TRUE(server::CheckAccess({}, local).ok());
  }
  EXPECT_FALSE(server::CheckAccess({.tls_key_file = "key"}, "localhost:1").ok());
  EXPECT_FALSE(server::CheckAccess({.tls_client_ca_file = "authority"}, "localhost:1").ok());
}

}  // namespace
}  // namespace hindsight::testing

#include <future>

#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using ClientLibrary = ServiceFixture;

TEST_F(ClientLibrary, WatchResumesAcrossARestartWithoutRepeats) {
  Start();
  Submit("a");
  std::vector<std::int64_t> revisions;
  std::atomic<bool> seen = false;
  const auto keep = [&](Tracks&& tracks) {
    revisions.push_back(tracks.status.revision);
    seen = true;
  };
  auto watch =
      std::async(std::launch::async, [&] { return client().Watch("a", {.on_tracks = keep}); });
  puppet.Run(0).Snapshot(OneTrack(1));
  Await("the first revision", [&] { return seen.load(); });
  Stop();
  Start();
  puppet.Run(1).Finish(OneTrack(2));
  const WindowStatus last = Must(watch.get());
  EXPECT_EQ(last.state, WindowState::kSucceeded);
  EXPECT_EQ(revisions.front(), 1);
  EXPECT_EQ(revisions.back(), last.revision);
  EXPECT_EQ(std::ranges::adjacent_find(revisions, std::greater_equal()), revisions.end());
}

// Left to itself, gRPC would notice the server only after five seconds.
TEST_F(ClientLibrary, AServerThatStartsJustAfterTheFirstCallIsReached) {
  Start();
  Stop();
  const Client early = Must(Client::Create({.address = address(), .connect_seconds = 4}));
  auto list = std::async(std::launch::async, [&] { return early.List().status(); });
  EXPECT_EQ(list.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
  Start();
  EXPECT_TRUE(list.get().ok());
}

TEST_F(ClientLibrary, SubmitWaitsForAServerThatWentAway) {
  Start();
  Must(client().CheckHealth());
  Stop();
  EXPECT_TRUE(Fails(Impatient().List().status(), absl::StatusCode::kUnavailable, address()));
  auto submit = std::async(std::launch::async, [&] { return client().Submit(StraightLine()); });
  EXPECT_EQ(submit.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
  Start();
  const std::string id = Must(submit.get()).window_id;
  EXPECT_EQ(Must(client().List()).size(), 1);
  EXPECT_EQ(Status(id).detection_count, 10);
}

TEST_F(ClientLibrary, StoppingAWaitLeavesTheWindowRunning) {
  Start();
  Submit("a");
  std::atomic<bool> stop = false;
  const Watcher watcher{
      .on_progress =
          [&](const WindowStatus& status) { stop = stop || status.state == WindowState::kRunning; },
      .should_stop = [&] { return stop.load(); }};
  EXPECT_TRUE(Fails(client().Wait("a", watcher).status(), absl::StatusCode::kCancelled));
  EXPECT_EQ(Status("a").state, WindowState::kRunning);
}

TEST_F(ClientLibrary, NamesTextThatIsNotUtf8) {
  Start();
  EXPECT_TRUE(Fails(client().Submit({.scans = {{}, {.sensor = "caf\xe9"}}}).status(),
                    absl::StatusCode::kInvalidArgument, "window.scans[1].sensor"));
  EXPECT_TRUE(
      Fails(client().Fetch("caf\xe9").status(), absl::StatusCode::kInvalidArgument, "window_id"));
  EXPECT_TRUE(Fails(client().Submit({}, {}, {.feed = "caf\xe9"}).status(),
                    absl::StatusCode::kInvalidArgument, "feed"));
}

TEST(ClientOptions, BadCredentialsAreRefusedBeforeAnyCall) {
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  const TemporaryDirectory files;
  EXPECT_TRUE(Fails(Client::Create({.tls_ca_file = files / "none"}).status(), kInvalid, "none"));
  EXPECT_TRUE(Fails(Client::Create({.tls_key_file = "key"}).status(), kInvalid, "together"));
  EXPECT_TRUE(Fails(Client::Create({.token_file = files.Write("token", "ann s3cret")}).status(),
                    kInvalid, "one word"));
}

}  // namespace
}  // namespace hindsight::testing

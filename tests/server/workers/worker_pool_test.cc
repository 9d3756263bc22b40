#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using WorkerPool = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(WorkerPool);

TEST_P(WorkerPool, SharesItsThreadsBetweenRunningWindows) {
  options.workers.threads = 4;
  Start();
  Submit("a");
  PuppetRun& first = puppet.Run(0);
  Await("all threads", [&] { return first.threads == 4; });
  Submit("b");
  PuppetRun& second = puppet.Run(1);
  Await("an even share", [&] { return first.threads == 2 && second.threads == 2; });
  Must(client().Submit(StraightLine(), {.threads = 1}, {"c"}));
  EXPECT_EQ(Status("c").state, WindowState::kQueued);
  second.Finish(OneTrack(1));
  Await("the spare thread", [&] { return first.threads == 3; });
}

TEST_P(WorkerPool, LargeWindowsDoNotStarveSmallOnes) {
  options.limits.large_window = 10;
  for (const int workers : {1, 2}) {
    options.workers.workers = workers;
    Start();
    const int before = puppet.started();
    for (const char* id : {"large", "next"}) Submit(id, "", StraightLine(11));
    puppet.Run(before);
    Submit("small");
    puppet.Run(before + 1).Finish(OneTrack(1));
    EXPECT_EQ(Must(client().Wait("small")).status.state, WindowState::kSucceeded);
    EXPECT_EQ(Status("next").state, WindowState::kQueued);
    for (const char* id : {"next", "large", "small"}) Must(client().Delete(id));
    Stop();
  }
}

TEST_P(WorkerPool, ShutdownCheckpointsAndTheNextServerGoesOn) {
  options.workers.max_attempts = 1;
  Start();
  Options given = GivenModel();
  given.time_limit_seconds = 30;
  Must(client().Submit(StraightLine(), given, {"a"}));
  Result checkpoint = OneTrack(5);
  checkpoint.summary.seconds = 10;
  Publish(puppet.Run(0), "a", checkpoint);
  Stop();
  Start();

  PuppetRun& resumed = puppet.Run(1);
  EXPECT_THAT(resumed.options.initial_tracks,
              ::testing::ElementsAre(::testing::ElementsAre(0, 1, 2)));
  EXPECT_EQ(resumed.options.time_limit_seconds, 20);
  const Tracks so_far = Must(client().Fetch("a"));
  EXPECT_EQ(so_far.result.tracks, checkpoint.tracks);
  resumed.Finish(OneTrack(6));
  const Tracks last = Must(client().Wait("a"));
  EXPECT_GT(last.status.revision, so_far.status.revision);
  EXPECT_EQ(last.result.summary.seconds, 10);
}

TEST_P(WorkerPool, ResumedWindowThatIsCancelledAtOnceKeepsItsCheckpoint) {
  Start();
  Submit("a");
  Publish(puppet.Run(0), "a", OneTrack(5));
  Stop();
  Start();
  puppet.Run(1);
  Must(client().Cancel("a"));
  EXPECT_EQ(Must(client().Wait("a")).result.tracks, OneTrack(5).tracks);
}

TEST_P(WorkerPool, WindowThatKeepsKillingWorkersFailsAndSuspectsRunAlone) {
  options.workers.workers = 0;
  options.workers.max_attempts = 3;
  Start();
  for (const char* id : {"guilty", "suspect", "innocent"}) Submit(id);
  // A dropped claim is what a crash leaves behind.
  for (const int victims : {2, 2, 1}) {
    std::vector<std::unique_ptr<server::Claim>> claims;
    while (std::ssize(claims) < victims) {
      if (auto claim = Must(backend->Take({}))) claims.push_back(std::move(claim));
    }
    claims.clear();
    Stop();
    Start();
  }
  Stop();
  options.workers.workers = 2;
  Start();
  Publish(puppet.Run(0), "suspect", OneTrack(1));
  EXPECT_EQ(Status("innocent").state, WindowState::kQueued);
  puppet.Run(0).Finish(OneTrack(2));
  puppet.Run(1).Finish(OneTrack(3));
  EXPECT_EQ(Must(client().Wait("innocent")).result.log_gain, 3);
  EXPECT_TRUE(Fails(client().Wait("guilty").status(), absl::StatusCode::kInternal, "died 3 times"));
}

TEST_P(WorkerPool, RunOutOfMemoryFailsOnlyItsWindow) {
  options.workers.smooth = [](const Window& window, const Options& given, Observer* observer) {
    if (window.scans.size() == 1) throw std::bad_alloc();
    return Smooth(window, given, observer);
  };
  Start();
  Submit("greedy", "feed", StraightLine(1));
  Submit("next", "feed");
  EXPECT_TRUE(
      Fails(client().Wait("greedy").status(), absl::StatusCode::kInternal, "out of memory"));
  EXPECT_EQ(Must(client().Wait("next")).status.track_count, 1);
}

}  // namespace
}  // namespace hindsight::testing

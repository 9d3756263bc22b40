// What is left for a second caller when the first takes all that it can.
#include <sys/resource.h>

#include <array>
#include <list>

#include "proto/status.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

class TwoCallers : public ServiceBehaviour {
 protected:
  static constexpr auto kNoRoom = absl::StatusCode::kResourceExhausted;

  TwoCallers() { options.access.tokens_file = files.Write("tokens", "ann a\nbob b\n"); }

  Client Ann() const { return Impatient({.token = "a"}); }
  Client Bob() const { return Impatient({.token = "b"}); }

  grpc::ClientContext* AsAnn() {
    contexts.emplace_back().AddMetadata(proto::kAuthorizationHeader, "Bearer a");
    return &contexts.back();
  }

  TemporaryDirectory files;
  std::list<grpc::ClientContext> contexts;
};
HINDSIGHT_FOR_ALL_BACKENDS(TwoCallers);

TEST_P(TwoCallers, SmallWindowRunsBesideThoseThatHoldEveryWorker) {
  Start();
  for (const char* id : {"a", "b", "c"}) Must(Ann().Submit(StraightLine(), {}, {id}));
  puppet.Run(1);
  Must(Bob().Submit(StraightLine(), {.seed = 7}, {"guest"}));
  EXPECT_EQ(puppet.Run(2).options.seed, 7);
  puppet.Run(2).Finish(OneTrack(1));
  EXPECT_EQ(Must(Bob().Wait("guest")).status.state, WindowState::kSucceeded);
  EXPECT_EQ(Must(Ann().QueryProgress("c")).state, WindowState::kQueued);
}

TEST_P(TwoCallers, FurtherWindowsOfOneCallerGiveWay) {
  const int usual = getpriority(PRIO_PROCESS, 0);
  std::array<int, 3> niceness{};
  options.workers.smooth = [&](const Window& window, const Options& given, Observer* observer) {
    niceness[puppet.started()] = getpriority(PRIO_PROCESS, 0);
    return puppet.AsSmoother()(window, given, observer);
  };
  Start();
  for (const int index : {0, 1, 2}) {
    Must((index < 2 ? Ann() : Bob()).Submit(StraightLine()));
    puppet.Run(index);
  }
  Stop();
  EXPECT_THAT(niceness, ::testing::ElementsAre(usual, std::min(19, usual + 10), usual));
}

TEST_P(TwoCallers, WatchesAreShared) {
  options.limits.max_watchers = 2;
  Start();
  v1::WatchFeedRequest request;
  request.set_feed("feed");
  const auto first = stub().WatchFeed(AsAnn(), request);
  first->WaitForInitialMetadata();
  EXPECT_TRUE(Fails(Ann().WatchFeed("feed", {}), kNoRoom, "--caller-share"));
  Must(Bob().Submit(StraightLine(), {}, {"a"}));
  puppet.Run(0).Finish(OneTrack(1));
  EXPECT_TRUE(Bob().Wait("a").ok());
}

TEST_P(TwoCallers, StalledUploadShutsOutOnlyItsOwnerAndTimesOut) {
  options.limits.max_upload_bytes = 1'000'000;
  options.limits.upload_timeout_seconds = 2;
  Start();
  v1::UploadWindowRequest part;
  for (int scan = 0; scan < 20'000; ++scan) part.mutable_window()->add_scans();
  v1::WindowStatus response;
  const auto stalled = stub().UploadWindow(AsAnn(), &response);
  stalled->Write(part);
  Await("the upload hold its memory", [&] { return server->upload_bytes() > 2'000'000; });
  EXPECT_TRUE(Fails(Ann().Submit(StraightLine()).status(), kNoRoom, "--max-upload-bytes"));
  EXPECT_TRUE(Bob().Submit(StraightLine()).ok());
  EXPECT_TRUE(Ann().List().ok());
  EXPECT_EQ(stalled->Finish().error_code(), grpc::CANCELLED);
  Await("room", [&] { return Ann().Submit(StraightLine()).ok(); });
}

TEST_P(TwoCallers, OnlyCallerHasTheWholeOfALimit) {
  files.Write("tokens", "ann a\nann a2\n");
  options.workers.workers = 0;
  options.limits.max_queue = 4;
  Start();
  for (int place = 0; place < 4; ++place) Must(Ann().Submit(StraightLine()));
  EXPECT_TRUE(Fails(Ann().Submit(StraightLine()).status(), kNoRoom, "--max-queue"));
}

}  // namespace
}  // namespace hindsight::testing

#include <future>

#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using WatchTracks = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(WatchTracks);

struct RawWatch {
  RawWatch(v1::TrackingService::Stub& stub, const std::string& id,
           std::int64_t after_revision = 0) {
    v1::WatchTracksRequest request;
    request.set_window_id(id);
    request.set_after_revision(after_revision);
    reader = stub.WatchTracks(&context, request);
    reader->WaitForInitialMetadata();
  }

  v1::TracksUpdate Next() const {
    v1::TracksUpdate update;
    if (!reader->Read(&update)) throw std::runtime_error("the watch has ended");
    return update;
  }

  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientReader<v1::TracksUpdate>> reader;
};

TEST_P(WatchTracks, SeesRisingRevisionsBeforeTheEnd) {
  Start();
  Submit("a");
  const RawWatch watch(stub(), "a");
  for (const int gain : {1, 2, 3}) {
    puppet.Run(0).Snapshot(OneTrack(gain));
    const v1::TracksUpdate update = watch.Next();
    EXPECT_EQ(update.status().state(), v1::WINDOW_STATE_RUNNING);
    EXPECT_EQ(update.status().revision(), gain);
    EXPECT_EQ(update.result().log_gain(), gain);
  }
  puppet.Run(0).Finish(OneTrack(4));
  EXPECT_EQ(watch.Next().status().state(), v1::WINDOW_STATE_SUCCEEDED);
  EXPECT_TRUE(watch.reader->Finish().ok());
}

TEST_P(WatchTracks, StreamsTheRealSearchWhileItRuns) {
  options.workers.smooth = Smooth;
  Start();
  const Simulation scene = Must(Simulate({.area = 20}));
  Must(client().Submit(scene.window, {.model = scene.model}, {"a"}));
  std::vector<Tracks> seen;
  const auto keep_and_cancel = [&](Tracks&& tracks) {
    seen.push_back(std::move(tracks));
    Must(client().Cancel("a"));
  };
  Must(client().Watch("a", {.on_tracks = keep_and_cancel}));
  ASSERT_GE(seen.size(), 2);
  EXPECT_EQ(seen.front().result.summary.stop_reason, StopReason::kRunning);
  for (std::size_t index = 1; index < seen.size(); ++index) {
    EXPECT_GT(seen[index].status.revision, seen[index - 1].status.revision);
    EXPECT_GE(seen[index].result.log_gain, seen[index - 1].result.log_gain);
  }
}

TEST_P(WatchTracks, ResumesAfterARevision) {
  Start();
  Submit("a");
  Publish(puppet.Run(0), "a", OneTrack(1));
  const RawWatch resumed(stub(), "a", 1);
  puppet.Run(0).Finish(OneTrack(2));
  EXPECT_EQ(resumed.Next().status().revision(), 2);

  const v1::TracksUpdate nothing_new = RawWatch(stub(), "a", 2).Next();
  EXPECT_EQ(nothing_new.status().state(), v1::WINDOW_STATE_SUCCEEDED);
  EXPECT_FALSE(nothing_new.has_result());
}

TEST_P(WatchTracks, StalledReaderHoldsNobodyUpAndSkipsToTheNewest) {
  constexpr int kSnapshots = 8;
  constexpr int kPoints = 25'000;  // Together far more than gRPC and the socket will buffer.
  Start();
  Submit("a");
  const RawWatch stalled(stub(), "a");
  for (int gain = 1; gain <= kSnapshots; ++gain)
    Publish(puppet.Run(0), "a", OneTrack(gain, kPoints));
  puppet.Run(0).Finish(OneTrack(100));
  EXPECT_EQ(Must(client().Wait("a")).result.log_gain, 100);

  int snapshots_seen = 0;
  v1::TracksUpdate update;
  while ((update = stalled.Next()).status().state() == v1::WINDOW_STATE_RUNNING) {
    snapshots_seen += update.page_index() == 0 ? 1 : 0;
  }
  EXPECT_LT(snapshots_seen, kSnapshots);
  EXPECT_EQ(update.result().log_gain(), 100);
}

TEST_P(WatchTracks, ReportsProgressAndEndsWhenTheWindowIsDeleted) {
  Start();
  Submit("a");
  bool deleted = false;
  const auto delete_once_searching = [&](const WindowStatus& status) {
    if (status.progress.phase != Phase::kSearching || std::exchange(deleted, true)) return;
    Must(client().Delete("a"));
  };
  EXPECT_TRUE(Fails(client().Watch("a", {.on_progress = delete_once_searching}).status(),
                    absl::StatusCode::kNotFound));
}

}  // namespace
}  // namespace hindsight::testing

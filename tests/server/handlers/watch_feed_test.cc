#include <future>

#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using WatchFeed = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(WatchFeed);

std::vector<Tracks> CollectFeed(const Client& client, int count, std::int64_t after_sequence = 0) {
  std::vector<Tracks> seen;
  std::atomic<int> left = count;
  const Watcher watcher{.on_tracks =
                            [&](Tracks&& tracks) {
                              seen.push_back(std::move(tracks));
                              --left;
                            },
                        .should_stop = [&] { return left <= 0; }};
  EXPECT_TRUE(
      Fails(client.WatchFeed("feed", watcher, after_sequence), absl::StatusCode::kCancelled));
  return seen;
}

// StraightLine(), behind a second object that appears at time 10 and would get the first id.
Window WithNewcomer(int first_time) {
  Window window = StraightLine(10, first_time);
  for (Scan& scan : window.scans) {
    scan.detections.insert(scan.detections.begin(), {.values = {-50, -scan.time}});
  }
  return window;
}

std::int64_t IdOnTheLine(const Result& result) {
  for (const Track& track : result.tracks) {
    if (std::abs(track.points.front().position[1]) < 1) return track.id;
  }
  return 0;
}

TEST_P(WatchFeed, TrackIdsLastThroughAdjoiningAndOverlappingWindowsAndARestart) {
  options.workers.smooth = Smooth;
  Start();
  Submit("first", "feed");
  auto watcher = std::async(std::launch::async, [&] { return CollectFeed(client(), 3); });
  Must(client().Wait("first"));
  Stop();
  Start();
  Submit("adjoining", "feed", WithNewcomer(10));
  Submit("overlapping", "feed", WithNewcomer(15));
  Submit("alone", "", WithNewcomer(10));
  const std::vector<Tracks> seen = watcher.get();
  ASSERT_EQ(seen.size(), 3);
  for (int index = 0; index < 3; ++index) {
    EXPECT_EQ(seen[index].status.feed_sequence, index + 1);
    EXPECT_EQ(IdOnTheLine(seen[index].result), 1);
  }
  EXPECT_EQ(IdOnTheLine(Must(client().Wait("alone")).result), 2);
}

TEST_P(WatchFeed, KeepsOrderThroughACancelledWindowAndResumes) {
  Start();
  for (const char* id : {"a", "b", "c"}) Submit(id, "feed");
  Must(client().Cancel("b"));
  puppet.Run(0).Finish(OneTrack(1));
  puppet.Run(1).Finish(OneTrack(3));
  const std::vector<Tracks> seen = CollectFeed(client(), 3);
  ASSERT_EQ(seen.size(), 3);
  EXPECT_EQ(seen[0].result.log_gain, 1);
  EXPECT_EQ(seen[1].status.state, WindowState::kCancelled);
  EXPECT_EQ(seen[2].result.log_gain, 3);
  EXPECT_EQ(CollectFeed(client(), 1, 2).at(0).status.window_id, "c");
}

}  // namespace
}  // namespace hindsight::testing

#include <future>

#include "tests/server/jetstream/cluster_fixture.h"

namespace hindsight::testing {
namespace {

// Without the message id in Records, nats-server 2.9.10 loses some of these increments.
TEST_F(Cluster, OneOfTwoRacingWritesWins) {
  constexpr int kIncrements = 45;  // So few that no racer can run out of tries.
  const server::Key key{"ann", "counter"};
  std::vector<std::future<void>> racers(3);
  for (auto& racer : racers) {
    racer = std::async(std::launch::async, [&] {
      Inspector own(options);
      for (int count = 0; count < kIncrements; ++count) {
        Must(own.store.records.EditFeed(key, [&](js::StoredFeed& feed) {
          feed.set_owner(key.owner);
          feed.set_name(key.name);
          feed.set_last_sequence(feed.last_sequence() + 1);
          return true;
        }));
      }
    });
  }
  for (auto& racer : racers) racer.get();
  EXPECT_EQ(Must(inspector.store.records.Sync())->Feed(key)->stored.last_sequence(),
            3 * kIncrements);
}

TEST_F(Cluster, HalfAMillionDetectionsGoThrough) {
  StartServers();
  const Simulation scene = Must(Simulate({.area = 100}));
  const std::int64_t detections = CountDetections(scene.window);
  ASSERT_GE(detections, 500'000);
  const Options brief{.model = scene.model, .time_limit_seconds = 240, .max_iterations = 1};
  Must(ClientOf(0).Submit(scene.window, brief, {"big"}));
  const Tracks tracks = Must(ClientOf(1).Wait("big"));
  EXPECT_EQ(tracks.status.state, WindowState::kSucceeded);
  EXPECT_GT(tracks.result.tracks.size(), scene.truth.size() / 2);
  std::int64_t accounted = std::ssize(tracks.result.false_alarms);
  for (const Track& track : tracks.result.tracks) {
    for (const TrackPoint& point : track.points) accounted += point.detection ? 1 : 0;
  }
  EXPECT_EQ(accounted, detections);
  EXPECT_TRUE(Must(ClientOf(2).Fetch("big")).result == tracks.result);
}

}  // namespace
}  // namespace hindsight::testing

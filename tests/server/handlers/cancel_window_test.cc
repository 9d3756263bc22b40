#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using CancelWindow = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(CancelWindow);

TEST_P(CancelWindow, RunningWindowKeepsItsBestTracks) {
  Start();
  Submit("a");
  Publish(puppet.Run(0), "a", OneTrack(7));
  EXPECT_TRUE(Must(client().Cancel("a")).cancel_requested);
  const Tracks tracks = Must(client().Wait("a"));
  EXPECT_EQ(tracks.status.state, WindowState::kCancelled);
  EXPECT_EQ(tracks.result.tracks, OneTrack(7).tracks);
  EXPECT_EQ(tracks.result.summary.stop_reason, StopReason::kCancelled);
}

TEST_P(CancelWindow, WaitingWindowNeverRuns) {
  options.workers.workers = 1;
  Start();
  for (const char* id : {"a", "b", "c"}) Submit(id);
  EXPECT_EQ(Must(client().Cancel("b")).state, WindowState::kCancelled);
  EXPECT_TRUE(Must(client().Wait("b")).result.tracks.empty());
  puppet.Run(0).Finish(OneTrack(1));
  puppet.Run(1).Finish(OneTrack(2));
  EXPECT_EQ(Must(client().Wait("c")).result.log_gain, 2);
}

TEST_P(CancelWindow, EndedWindowStaysAsItIs) {
  Start();
  Submit("a");
  puppet.Run(0).Finish(OneTrack(1));
  Must(client().Wait("a"));
  const WindowStatus status = Must(client().Cancel("a"));
  EXPECT_EQ(status.state, WindowState::kSucceeded);
  EXPECT_FALSE(status.cancel_requested);
  EXPECT_TRUE(Fails(client().Cancel("b").status(), absl::StatusCode::kNotFound));
}

}  // namespace
}  // namespace hindsight::testing

#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

using QueryProgress = ServiceBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(QueryProgress);

TEST_P(QueryProgress, FollowsAWindowFromTheQueueToItsEnd) {
  options.workers.workers = 1;
  Start();
  for (const char* id : {"a", "b", "c"}) Submit(id);
  Await("progress", [&] { return Status("a").progress.iterations > 0; });
  EXPECT_EQ(Status("a").state, WindowState::kRunning);
  EXPECT_EQ(Status("a").progress.fraction_done, 0.5);
  EXPECT_EQ(Status("c").queue_position, 2);
  EXPECT_FALSE(Status("c").start_time.has_value());

  puppet.Run(0).Finish(OneTrack(6));
  Must(client().Wait("a"));
  const WindowStatus ended = Status("a");
  EXPECT_EQ(ended.progress.fraction_done, 1);
  EXPECT_EQ(ended.progress.best_log_gain, 6);
  EXPECT_EQ(ended.track_count, 1);
  EXPECT_LE(ended.create_time, ended.start_time);
  EXPECT_LE(ended.start_time, ended.end_time);
}

}  // namespace
}  // namespace hindsight::testing

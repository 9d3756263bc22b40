#include "core/base/run_control.h"

#include <gtest/gtest.h>

#include <mutex>
#include <set>

namespace hindsight::internal {
namespace {

struct ThreadShare : Observer {
  int AvailableThreads() override { return threads; }

  int threads = 0;
};

// Each item lasts long enough for any idle member to take the next.
std::set<int> MembersOfFirstLoop(RunControl& run) {
  std::mutex mutex;
  std::set<int> members;
  run.ForEach(40, 1, [&](int, int member) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    const std::scoped_lock lock(mutex);
    members.insert(member);
  });
  return members;
}

TEST(RunControlTest, TheObserversShareOfThreadsHoldsBeforeTheFirstPoll) {
  ThreadShare share;
  for (share.threads = 1; share.threads <= 2; ++share.threads) {
    RunControl run({.threads = 4}, &share);
    EXPECT_LT(*MembersOfFirstLoop(run).rbegin(), share.threads);
  }
}

struct Stopper : Observer {
  bool ShouldStop() override { return true; }
};

TEST(RunControlTest, OnceOneItemHasSeenAStopNoLaterOneRuns) {
  Stopper stopper;
  RunControl run({.threads = 1}, &stopper);
  int done = 0;
  run.ForEach(1000, 1, [&](int item, int) { done += run.InterruptedAt(item) ? 0 : 1; });
  EXPECT_LT(done, 16);
}

struct SnapshotGains : Observer {
  bool WantsSnapshots() const override { return true; }
  void OnSnapshot(Result&& snapshot) override { gains.push_back(snapshot.log_gain); }

  std::vector<double> gains;
};

TEST(RunControlTest, AFreshSearchPublishesNothingUntilItBeatsTheEarlierTracks) {
  SnapshotGains observer;
  RunControl run({}, &observer);
  double gain = 0;
  run.SnapshotWith([&](const Paths&) { return Result{.log_gain = gain}; }, 10);
  for (const double offered : {4.0, 9.0, 10.0, 11.0}) {
    gain = offered;
    run.OfferBest(gain, [] { return Paths(); });
  }
  EXPECT_EQ(observer.gains, std::vector{11.0});
}

}  // namespace
}  // namespace hindsight::internal

#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {
namespace {

using Instruction = server::Claim::Instruction;

using BackendQueue = BackendBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(BackendQueue);

TEST_P(BackendQueue, HandsEachWindowOutOnceInOrder) {
  for (const char* id : {"a", "b", "c"}) Submit(Submission(id));
  EXPECT_EQ(Get("c").status().queue_position(), 3);
  const auto first = Take("a");
  EXPECT_EQ(Get("a").status().state(), v1::WINDOW_STATE_RUNNING);
  EXPECT_EQ(Get("c").status().queue_position(), 2);
  EXPECT_EQ(Must(backend->Measure()).queued_windows, 2);
  const auto second = Take("b");
  const auto third = Take("c");
  EXPECT_EQ(Must(backend->Take({})), nullptr);
}

TEST_P(BackendQueue, SmallWindowPassesALargeOneThatMayNotRun) {
  server::Submission large = Submission("large");
  large.record.set_large(true);
  Submit(large);
  Submit(Submission("small"));
  const auto small = Take("small", false);
  EXPECT_EQ(Must(backend->Take({.allow_large = false})), nullptr);
  Take("large");
}

TEST_P(BackendQueue, OnlyAVanishedWorkerCountsAsAnInterruption) {
  Submit(Submission("a"));
  Must(Take("a")->Commit(WithPages(v1::WINDOW_STATE_RUNNING, {"checkpoint"})));
  Reopen();
  const auto second = Take("a");
  EXPECT_EQ(second->record().interruptions(), 1);
  EXPECT_EQ(Must(backend->ReadResultPage(second->record(), 0)), "checkpoint");
  Must(second->Commit({.state = v1::WINDOW_STATE_QUEUED}));

  const auto third = Take("a");
  EXPECT_EQ(third->record().interruptions(), 1);
  EXPECT_TRUE(Fails(second->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"stale"})),
                    absl::StatusCode::kAborted));
  Must(third->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"final"})));
  EXPECT_EQ(Get("a").status().revision(), 2);
}

TEST_P(BackendQueue, CancelEndsAWaitingWindowAndInstructsAWorker) {
  Submit(Submission("running"));
  Submit(Submission("waiting"));
  const auto claim = Take("running");
  EXPECT_TRUE(Must(backend->RequestCancel(KeyOf("waiting"))));
  EXPECT_FALSE(Must(backend->RequestCancel(KeyOf("waiting"))));
  EXPECT_EQ(Get("waiting").status().state(), v1::WINDOW_STATE_CANCELLED);
  EXPECT_EQ(Must(backend->Take({})), nullptr);

  EXPECT_EQ(claim->instruction(), Instruction::kGoOn);
  EXPECT_FALSE(Must(backend->RequestCancel(KeyOf("running"))));
  Await("the instruction", [&] { return claim->instruction() == Instruction::kCancel; });
  Must(claim->Commit({.state = v1::WINDOW_STATE_QUEUED}));
  EXPECT_EQ(Get("running").status().state(), v1::WINDOW_STATE_CANCELLED);
}

TEST_P(BackendQueue, WorkerOfADeletedWindowCannotTouchItsSuccessor) {
  Submit(Submission("a"));
  const auto claim = Take("a");
  Must(backend->Delete(KeyOf("a")));
  Await("the instruction", [&] { return claim->instruction() == Instruction::kAbandon; });
  Submit(Submission("a"));
  EXPECT_TRUE(Fails(claim->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"stale"})),
                    absl::StatusCode::kAborted));
  EXPECT_EQ(Get("a").status().revision(), 0);
}

TEST_P(BackendQueue, FeedRunsInOrderAndHandsItsStateOn) {
  for (const char* id : {"a", "b", "c"}) Submit(Submission(id, "feed"));
  auto first = Take("a");
  EXPECT_EQ(Must(first->ReadFeedState()), "");
  EXPECT_EQ(Must(backend->Take({})), nullptr);
  Must(first->Commit({.state = v1::WINDOW_STATE_SUCCEEDED, .feed_state = "tails"}));
  first.reset();
  Must(backend->Delete(KeyOf("b")));
  Reopen();
  EXPECT_EQ(Must(Take("c")->ReadFeedState()), "tails");
  EXPECT_EQ(Must(backend->NextInFeed(KeyOf("feed"), 1)).value().status().feed_sequence(), 3);
  EXPECT_FALSE(Must(backend->NextInFeed(KeyOf("feed"), 3)).has_value());
}

TEST_P(BackendQueue, IdleFeedForgetsItsTracksButNotItsSequence) {
  Submit(Submission("a", "feed"));
  Must(Take("a")->Commit({.state = v1::WINDOW_STATE_SUCCEEDED, .feed_state = "tails"}));
  Must(backend->Expire({.max_age_seconds = 0}));
  EXPECT_EQ(Submit(Submission("b", "feed")).status().feed_sequence(), 2);
  EXPECT_EQ(Must(Take("b")->ReadFeedState()), "");
}

TEST_P(BackendQueue, AnnouncesChanges) {
  constexpr std::chrono::seconds kPatience(30);
  server::Subscription queue(backend->changes(), server::Changes::QueueTopic());
  server::Subscription feed(backend->changes(), server::Changes::FeedTopic("ann", "feed"));
  Submit(Submission("a", "feed"));
  EXPECT_TRUE(queue.Wait(kPatience));
  const auto claim = Take("a");
  server::Subscription window(backend->changes(), server::Changes::WindowTopic("ann", "a"));
  v1::Progress progress;
  progress.set_iterations(7);
  claim->ReportProgress(progress);
  EXPECT_TRUE(window.Wait(kPatience));
  Await("the progress", [&] { return Get("a").status().progress().iterations() == 7; });
  Must(claim->Commit({.state = v1::WINDOW_STATE_SUCCEEDED}));
  EXPECT_TRUE(feed.Wait(kPatience));
}

}  // namespace
}  // namespace hindsight::testing

#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {
namespace {

class BackendSharing : public BackendBehaviour {
 protected:
  static constexpr std::int64_t kMegabyte = 1'000'000;

  absl::Status Offer(const std::string& owner, const std::string& id, std::int64_t input_bytes = 0,
                     std::int64_t expected_result_bytes = 0) {
    server::Submission submission = Submission(id);
    submission.record.set_owner(owner);
    submission.record.set_expected_result_bytes(expected_result_bytes);
    submission.parts[1].resize(input_bytes);
    return backend->Submit(submission, admission).status();
  }

  void Finish(const std::string& id, std::int64_t result_bytes) {
    Must(Take(id)->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {std::string(result_bytes, 'x')})));
  }

  static ::testing::AssertionResult MustWait(const absl::Status& status, const char* flag) {
    if (!server::IsBusy(status)) return ::testing::AssertionFailure() << "got " << status;
    return Fails(status, absl::StatusCode::kResourceExhausted, flag);
  }

  server::Admission admission{
      .max_queued = 100, .retention = {.max_bytes = 10 * kMegabyte}, .share = 0.5};
};
HINDSIGHT_FOR_ALL_BACKENDS(BackendSharing);

TEST_P(BackendSharing, EachCallerLeavesPlacesInTheQueue) {
  admission.max_queued = 8;
  for (const auto& [owner, places] : {std::pair("ann", 4), {"bob", 2}, {"cy", 1}}) {
    for (int place = 0; place < places; ++place) Must(Offer(owner, std::to_string(place)));
    EXPECT_TRUE(MustWait(Offer(owner, "more"), "--caller-share"));
    EXPECT_TRUE(MustWait(backend->CheckRoom(owner, 1, admission), "--max-queue"));
  }
  Must(backend->CheckRoom("newcomer", 1, admission));
}

TEST_P(BackendSharing, QueuedInputOfOneCallerCostsAnotherNoResult) {
  Must(Offer("bob", "result"));
  Finish("result", kMegabyte);
  int accepted = 0;
  for (int index = 0; index < 13; ++index) {
    accepted += Offer("ann", std::to_string(index), kMegabyte).ok() ? 1 : 0;
  }
  EXPECT_EQ(accepted, 4);
  Must(Offer("bob", "next", kMegabyte));
  admission.retention.min_age_seconds = 0;
  Must(backend->Expire(admission.retention));
  EXPECT_THAT(List({.owner = "bob"}), ::testing::ElementsAre("next", "result"));
}

TEST_P(BackendSharing, RoomIsSetAsideForAResultUntilItsSizeIsKnown) {
  Must(Offer("ann", "a", 0, 3 * kMegabyte));
  Reopen();
  EXPECT_TRUE(MustWait(Offer("ann", "b", 0, 3 * kMegabyte), "--retention-size"));
  Finish("a", kMegabyte);
  Must(Offer("ann", "b", 0, 3 * kMegabyte));
  const absl::Status never = Offer("bob", "c", 0, 6 * kMegabyte);
  EXPECT_TRUE(Fails(never, absl::StatusCode::kResourceExhausted, "--retention-size"));
  EXPECT_FALSE(server::IsBusy(never));
  for (const char* id : {"a", "b"}) Must(backend->Delete(KeyOf(id)));
  EXPECT_TRUE(Must(backend->Measure()).callers.empty());
}

TEST_P(BackendSharing, YoungResultsStayAndThenTheLargestHolderGivesWay) {
  Must(Offer("bob", "oldest"));
  Finish("oldest", kMegabyte);
  for (const char* id : {"a", "b"}) Must(Offer("ann", id));
  for (const char* id : {"a", "b"}) Finish(id, 6 * kMegabyte);
  const auto overdrawn = [&] {
    return server::OverdrawnCallers(Must(backend->Measure()).callers, 10 * kMegabyte, 0.5);
  };
  Must(backend->Expire(admission.retention));
  EXPECT_THAT(List(), ::testing::ElementsAre("b", "a"));
  EXPECT_TRUE(MustWait(Offer("ann", "c"), "--retention-min-age"));
  EXPECT_THAT(overdrawn(), ::testing::ElementsAre("ann"));
  Must(Offer("bob", "newest"));

  admission.retention.min_age_seconds = 0;
  Must(backend->Expire(admission.retention));
  EXPECT_THAT(List(), ::testing::ElementsAre("b"));
  EXPECT_THAT(List({.owner = "bob"}), ::testing::ElementsAre("newest", "oldest"));
  EXPECT_TRUE(overdrawn().empty());
  Must(Offer("ann", "c"));
}

TEST_P(BackendSharing, CallersTakeTurns) {
  for (const char* id : {"a1", "a2", "a3", "a4"}) Must(Offer("ann", id));
  Finish("a1", 0);
  for (const char* id : {"b1", "b2", "b3"}) Must(Offer("bob", id));
  Finish("b1", 0);
  const auto running = Take("a2");
  Finish("b2", 0);
  EXPECT_EQ(Must(backend->Take({.excluded_callers = {"ann", "bob"}})), nullptr);
  // It would be the first caller's turn, but that has a window running.
  Finish("b3", 0);
  Finish("a3", 0);
}

TEST_P(BackendSharing, OnlyTheHeadOfAFeedIsRunnable) {
  for (const char* id : {"a", "b", "c"}) Submit(Submission(id, "feed"));
  Submit(Submission("alone"));
  EXPECT_EQ(Must(backend->Measure()).runnable_windows, 2);
  const auto head = Take("a");
  EXPECT_EQ(Must(backend->Measure()).queued_windows, 3);
  EXPECT_EQ(Must(backend->Measure()).runnable_windows, 1);
  Must(head->Commit({.state = v1::WINDOW_STATE_SUCCEEDED}));
  EXPECT_EQ(Must(backend->Measure()).runnable_windows, 2);
}

}  // namespace
}  // namespace hindsight::testing

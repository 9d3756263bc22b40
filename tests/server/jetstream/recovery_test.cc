// What a server leaves behind when it dies between two writes, and what the others make of it.
#include "tests/server/jetstream/jetstream_fixture.h"

namespace hindsight::testing {
namespace {

class JetStreamRecovery : public JetStreamFixture {
 protected:
  JetStreamRecovery() { options.ack_wait_seconds = 1; }

  void Edit(const std::string& id, const std::function<void(js::StoredWindow&)>& edit) {
    Must(inspector->store.records.EditWindow(KeyOf(id), [&](js::StoredWindow& stored) {
      edit(stored);
      return true;
    }));
  }

  void DieAfterTheRecord(const server::Submission& submission) {
    const js::Blob input = Must(inspector->store.pieces.Write(submission.parts));
    Edit(submission.record.status().window_id(), [&](js::StoredWindow& stored) {
      *stored.mutable_record() = submission.record;
      *stored.mutable_input() = input;
    });
  }

  std::unique_ptr<server::Claim> RepairAndTake() {
    std::unique_ptr<server::Claim> claim;
    AwaitPatiently("the repair", [&] {
      Must(backend->Expire({}));
      return (claim = Must(backend->Take({}))) != nullptr;
    });
    return claim;
  }
};

TEST_F(JetStreamRecovery, PiecesWithoutARecordAreNoWindowAndGetSwept) {
  Start();
  Must(inspector->store.pieces.Write(Submission("lost").parts));
  const server::WindowRecord kept = Submit(Submission("kept"));
  Must(backend->Expire({}));
  EXPECT_THAT(List(), ::testing::ElementsAre("kept"));
  EXPECT_EQ(inspector->Count(inspector->names().pieces), 4);

  options.grace_seconds = 0.01;
  const auto sweeper = OpenReady(options);
  AwaitPatiently("the sweep", [&] {
    Must(sweeper->Expire({}));
    return inspector->Count(inspector->names().pieces) == 2;
  });
  EXPECT_EQ(Must(backend->ReadInputPart(kept, 0)), "first of kept");
}

TEST_F(JetStreamRecovery, RecordWithoutATicketRuns) {
  Start();
  DieAfterTheRecord(Submission("a", "feed"));
  const auto claim = RepairAndTake();
  EXPECT_EQ(claim->record().status().feed_sequence(), 1);
  EXPECT_EQ(Must(backend->ReadInputPart(claim->record(), 1)), "second of a");
}

TEST_F(JetStreamRecovery, PlaceThatWasReservedGoesToItsWindow) {
  Start();
  DieAfterTheRecord(Submission("a", "feed"));
  const std::int64_t serial = Get("a").serial();
  Must(inspector->store.records.EditFeed(KeyOf("feed"), [&](js::StoredFeed& feed) {
    feed.set_owner("ann");
    feed.set_name("feed");
    feed.set_last_serial(serial);
    feed.set_last_sequence(1);
    return true;
  }));
  EXPECT_EQ(Submit(Submission("b", "feed")).status().feed_sequence(), 2);
  EXPECT_EQ(Get("a").status().feed_sequence(), 1);
  EXPECT_EQ(RepairAndTake()->record().status().window_id(), "a");
}

TEST_F(JetStreamRecovery, ResultThatWasOnlyStoredIsAnnouncedAndItsFeedMovesOn) {
  Start();
  for (const char* id : {"a", "b"}) Submit(Submission(id, "feed"));
  const js::Blob state = Must(inspector->store.pieces.Write(std::vector<std::string>{"tails"}));
  Edit("a", [&](js::StoredWindow& stored) {
    server::ApplyUpdate({.state = v1::WINDOW_STATE_SUCCEEDED}, *stored.mutable_record());
    *stored.mutable_feed_state() = state;
  });
  const auto claim = RepairAndTake();
  EXPECT_EQ(claim->record().status().window_id(), "b");
  EXPECT_EQ(Must(claim->ReadFeedState()), "tails");
  ASSERT_EQ(inspector->Announcements().size(), 1);
  EXPECT_EQ(inspector->Announcements()[0].window_id(), "a");
}

TEST_F(JetStreamRecovery, OnlyASilentWorkerLosesItsTicket) {
  options.ack_wait_seconds = 3;
  Start();
  for (const char* id : {"alive", "silent"}) Submit(Submission(id));
  const auto alive = Take("alive");
  Must(inspector->store.queue.Push(Get("silent")));
  ASSERT_TRUE(Must(inspector->store.queue.Pull(js::Lane::kSmall, std::chrono::seconds(3))));
  EXPECT_EQ(RepairAndTake()->record().status().window_id(), "silent");
  Must(alive->Commit({.state = v1::WINDOW_STATE_SUCCEEDED}));
  EXPECT_EQ(Get("alive").interruptions(), 0);
}

TEST_F(JetStreamRecovery, TicketThatOutlivesItsWindowGetsSwept) {
  Start();
  for (const char* id : {"cancelled", "waiting"})
    Must(inspector->store.queue.Push(Submit(Submission(id))));
  Must(backend->RequestCancel(KeyOf("cancelled")));
  options.grace_seconds = 0.01;
  Must(OpenReady(options)->Expire({}));
  EXPECT_EQ(inspector->Count(inspector->names().queue), 1);
  Take("waiting");
}

TEST_F(JetStreamRecovery, ServerThatMissesAnErasureFindsOut) {
  Start();
  for (const char* id : {"read", "repeated", "queued"}) {
    Submit(Submission(id));
    const js::WindowPtr stored = Must(inspector->store.records.Sync())->Window(KeyOf(id));
    Must(inspector->nats()->Remove(inspector->names().records, stored->sequence));
    inspector->store.pieces.Discard(stored->stored.input());
  }
  EXPECT_TRUE(Fails(backend->ReadInputPart(Get("read"), 0).status(), absl::StatusCode::kNotFound));
  EXPECT_EQ(Must(backend->ReadInputPart(Submit(Submission("repeated")), 0)), "first of repeated");
  Take("repeated");
  EXPECT_THAT(List(), ::testing::ElementsAre("repeated"));
}

TEST_F(JetStreamRecovery, IdIsFreeOnceAnotherServerHasSweptItsTombstone) {
  Start();
  Submit(Submission("a"));
  Must(backend->Delete(KeyOf("a")));
  options.grace_seconds = 0.01;
  const auto sweeper = OpenReady(options);
  AwaitPatiently("the sweep", [&] {
    Must(sweeper->Expire({}));
    return inspector->Count(inspector->names().records) == 0;
  });
  Submit(Submission("a"));
  EXPECT_THAT(List(), ::testing::ElementsAre("a"));
}

}  // namespace
}  // namespace hindsight::testing

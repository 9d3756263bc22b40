// What only this back end has to get right about NATS and its streams.
#include <sys/wait.h>

#include <csignal>
#include <future>

#include "server/jetstream/jetstream_claim.h"
#include "tests/server/jetstream/jetstream_fixture.h"

namespace hindsight::testing {
namespace {

using JetStreamStreams = JetStreamFixture;

TEST_F(JetStreamStreams, ChunksFollowThePayloadLimitAndLeaveWithTheirWindow) {
  Start("max_payload: 8KB");
  const std::string page = std::string(100'000, 'x') + "end";
  Submit(Submission("a"));
  const auto claim = Take("a");
  Must(claim->Commit(WithPages(v1::WINDOW_STATE_RUNNING, {page, page})));
  Must(claim->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {page})));
  EXPECT_TRUE(Must(backend->ReadResultPage(Get("a"), 0)) == page);
  EXPECT_EQ(inspector->Count(inspector->names().pieces), 2 + 25);
  Must(backend->Delete(KeyOf("a")));
  EXPECT_EQ(inspector->Count(inspector->names().pieces), 0);
  AwaitPatiently("the ack", [&] { return inspector->Count(inspector->names().queue) == 0; });
}

TEST_F(JetStreamStreams, WorkerThatHasHeardNothingStillCannotOverwriteItsSuccessor) {
  Start();
  Submit(Submission("a"));
  auto first = Take("a");
  const js::WindowPtr start = Must(inspector->store.records.Sync())->Window(KeyOf("a"));
  first.reset();
  const auto second = Take("a");
  Must(second->Commit(WithPages(v1::WINDOW_STATE_RUNNING, {"newer"})));

  // This one connects too late for the news, and knows the window only as it was.
  Inspector sleeper(options);
  sleeper.store.records.known()->Apply(start->stored, start->sequence);
  js::JetStreamClaim stale(sleeper.store, start, {});
  ASSERT_EQ(stale.instruction(), server::Claim::Instruction::kGoOn);
  EXPECT_TRUE(Fails(stale.Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"stale"})),
                    absl::StatusCode::kAborted));
  EXPECT_EQ(Must(backend->ReadResultPage(Get("a"), 0)), "newer");
  EXPECT_EQ(inspector->Count(inspector->names().pieces), 3);
}

TEST_F(JetStreamStreams, LastCommitWhoseAnswerIsLostCanBeRepeated) {
  Start();
  Submit(Submission("a"));
  const auto claim = Take("a");
  const server::Update last{.state = v1::WINDOW_STATE_SUCCEEDED};
  nats->process().Signal(SIGSTOP);
  siginfo_t stopped{};
  ASSERT_EQ(waitid(P_PID, nats->process().pid(), &stopped, WSTOPPED), 0);
  EXPECT_TRUE(Fails(claim->Commit(last), absl::StatusCode::kUnavailable));
  nats->process().Signal(SIGCONT);
  AwaitPatiently("the write arrive", [&] { return server::HasEnded(Get("a")); });
  Must(claim->Commit(last));
  EXPECT_EQ(inspector->Announcements().size(), 1);
  EXPECT_TRUE(Fails(claim->Commit(last), absl::StatusCode::kAborted));
}

TEST_F(JetStreamStreams, EveryEndIsAnnouncedOnItsSubject) {
  Start();
  Submit(Submission("a.1", "north"));
  Must(Take("a.1")->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"final"})));
  server::Submission other = Submission("b");
  other.record.set_owner("_x y*");
  Submit(other);
  Must(backend->RequestCancel({"_x y*", "b"}));
  for (const char* subject :
       {"hindsight.ended.ann.north.a%2E1", "hindsight.ended.%5Fx%20y%2A._.b"}) {
    EXPECT_TRUE(Must(inspector->nats()->Contains(inspector->names().ended, subject))) << subject;
  }
  const std::vector<v1::WindowStatus> all = inspector->Announcements();
  ASSERT_EQ(all.size(), 2);
  EXPECT_EQ(all[0].SerializeAsString(), Get("a.1").status().SerializeAsString());
  EXPECT_EQ(all[1].state(), v1::WINDOW_STATE_CANCELLED);
}

TEST_F(JetStreamStreams, FullStoreRefusesClearlyAndDeletingMakesRoom) {
  Start("", "max_file_store: 4MB");
  server::Submission big = Submission("a");
  big.parts[0] = std::string(3'000'000, 'x');
  Submit(big);
  Must(Take("a")->Commit({.state = v1::WINDOW_STATE_SUCCEEDED}));
  big.record.mutable_status()->set_window_id("b");
  EXPECT_TRUE(Fails(backend->Submit(big, {.max_queued = 9}).status(),
                    absl::StatusCode::kResourceExhausted, "no room"));
  EXPECT_TRUE(Must(backend->ReadInputPart(Get("a"), 0)) == big.parts[0]);
  Must(backend->Delete(KeyOf("a")));
  Submit(big);
  EXPECT_THAT(List(), ::testing::ElementsAre("b"));
}

// The NATS that runs here never gives these codes, so a subscriber answers in a stream's place.
TEST_F(JetStreamStreams, RivalWriteInFlightIsALostRace) {
  Start();
  const auto connection = inspector->nats();
  js::Handle<natsConnection, natsConnection_Destroy> stand_in;
  js::SubscriptionHandle writes;
  ASSERT_EQ(natsConnection_ConnectTo(stand_in.out(), nats->url().c_str()), NATS_OK);
  natsConnection_SubscribeSync(writes.out(), stand_in.get(), "newer");
  natsConnection_Flush(stand_in.get());
  const auto answered_with = [&](int code) {
    auto outcome = std::async(
        std::launch::async, [&] { return connection->Append("newer", "", {.last_sequence = 1}); });
    js::MessageHandle write;
    EXPECT_EQ(natsSubscription_NextMsg(write.out(), writes.get(), 30'000), NATS_OK);
    const std::string reply =
        absl::StrCat(R"({"error":{"code":400,"description":"no","err_code":)", code, "}}");
    natsConnection_PublishString(stand_in.get(), natsMsg_GetReply(write.get()), reply.c_str());
    return outcome.get();
  };
  EXPECT_EQ(Must(answered_with(10158)), std::nullopt);
  EXPECT_EQ(Must(answered_with(10164)), std::nullopt);
  EXPECT_TRUE(Fails(answered_with(10008).status(), absl::StatusCode::kUnavailable));
}

TEST_F(JetStreamStreams, LostChunkIsDataLoss) {
  Start();
  const server::WindowRecord window = Submit(Submission("a"));
  Must(inspector->nats()->Remove(inspector->names().pieces, 1));
  EXPECT_TRUE(Fails(backend->ReadInputPart(window, 0).status(), absl::StatusCode::kDataLoss));
}

TEST_F(JetStreamStreams, ServiceStartsAfreshIfNatsLosesItsData) {
  Start();
  Submit(Submission("old"));
  nats->Kill();
  nats->Wipe();
  nats->Start();
  AwaitPatiently("new streams", [&] { return Must(backend->Measure()).queued_windows == 0; });
  Submit(Submission("new"));
  EXPECT_THAT(List(), ::testing::ElementsAre("new"));
  Take("new");
}

TEST_F(JetStreamStreams, PrefixesAreApartAndForeignStreamsAreLeftAlone) {
  Start();
  Submit(Submission("a"));
  options.prefix = "other";
  EXPECT_EQ(Must(OpenReady(options)->Measure()).queued_windows, 0);

  jsStreamConfig foreign{.Name = "taken_records", .Description = "Hindsight, format 2"};
  ASSERT_EQ(js_AddStream(nullptr, inspector->nats()->context(), &foreign, nullptr, nullptr),
            NATS_OK);
  options.prefix = "taken";
  EXPECT_TRUE(Fails(server::OpenJetStream(options).status(), absl::StatusCode::kFailedPrecondition,
                    "taken_records"));
}

TEST_F(JetStreamStreams, NewestServerSetsTheAcknowledgementWait) {
  Start();
  options.ack_wait_seconds = 7;
  OpenReady(options);
  EXPECT_THAT(Must(inspector->nats()->Request("$JS.API.CONSUMER.INFO.hindsight_queue.large", "")),
              ::testing::HasSubstr("\"ack_wait\":7000000000"));
}

}  // namespace
}  // namespace hindsight::testing

#include "tests/server/support/backend_fixture.h"

namespace hindsight::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

using BackendStore = BackendBehaviour;
HINDSIGHT_FOR_ALL_BACKENDS(BackendStore);

TEST_P(BackendStore, KeepsInputAndTracksOfAnySizeAcrossReopening) {
  server::Submission submission = Submission("a");
  submission.parts[1] = std::string(3'000'000, '\0') + "end";
  Submit(submission);
  Must(Take("a")->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"small", submission.parts[1]})));
  Reopen();
  const server::WindowRecord window = Get("a");
  EXPECT_EQ(window.status().state(), v1::WINDOW_STATE_SUCCEEDED);
  EXPECT_EQ(window.result_pages(), 2);
  EXPECT_EQ(Must(backend->ReadInputPart(window, 0)), "first of a");
  EXPECT_TRUE(Must(backend->ReadInputPart(window, 1)) == submission.parts[1]);
  EXPECT_TRUE(Must(backend->ReadResultPage(window, 1)) == submission.parts[1]);
}

TEST_P(BackendStore, RepeatedIdIsTheSameWindowEvenWithAFullQueue) {
  const server::WindowRecord first = Submit(Submission("a"));
  EXPECT_EQ(Must(backend->Submit(Submission("a"), {.max_queued = 1})).serial(), first.serial());
  EXPECT_TRUE(server::IsBusy(backend->Submit(Submission("b"), {.max_queued = 1}).status()));
  server::Submission other = Submission("a");
  other.record.set_fingerprint("other");
  EXPECT_TRUE(
      Fails(backend->Submit(other, {.max_queued = 9}).status(), absl::StatusCode::kAlreadyExists));
  EXPECT_THAT(List(), ElementsAre("a"));
}

TEST_P(BackendStore, OwnersOfAnyNameAreApart) {
  server::Submission theirs = Submission("a.b", "feed");
  theirs.record.set_owner("certificate:Bö 'x'.*>");
  Submit(theirs);
  EXPECT_TRUE(Fails(backend->Get(KeyOf("a.b")).status(), absl::StatusCode::kNotFound));
  EXPECT_THAT(List(), IsEmpty());
  EXPECT_EQ(Submit(Submission("a.b", "feed")).status().feed_sequence(), 1);
  Must(backend->Delete(KeyOf("a.b")));
  EXPECT_THAT(List({.owner = theirs.record.owner()}), ElementsAre("a.b"));
}

TEST_P(BackendStore, ListsNewestFirstWithFilters) {
  Submit(Submission("a"));
  Submit(Submission("b", "feed"));
  const std::int64_t newest = Submit(Submission("c")).serial();
  const auto claim = Take("a");
  EXPECT_THAT(List(), ElementsAre("c", "b", "a"));
  EXPECT_THAT(List({.before_serial = newest, .limit = 1}), ElementsAre("b"));
  EXPECT_THAT(List({.feed = "feed"}), ElementsAre("b"));
  EXPECT_THAT(List({.state = v1::WINDOW_STATE_RUNNING}), ElementsAre("a"));
}

TEST_P(BackendStore, NeverServesPagesOfAnotherRevisionOrWindow) {
  Submit(Submission("a"));
  auto claim = Take("a");
  Must(claim->Commit(WithPages(v1::WINDOW_STATE_RUNNING, {"one"})));
  const server::WindowRecord old = Get("a");
  Must(claim->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"two"})));
  EXPECT_TRUE(Fails(backend->ReadResultPage(old, 0).status(), absl::StatusCode::kNotFound));

  Must(backend->Delete(KeyOf("a")));
  EXPECT_GT(Submit(Submission("a")).serial(), old.serial());
  Must(Take("a")->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {"new"})));
  EXPECT_TRUE(Fails(backend->ReadResultPage(old, 0).status(), absl::StatusCode::kNotFound));
  EXPECT_TRUE(Fails(backend->ReadInputPart(old, 0).status(), absl::StatusCode::kNotFound));
}

TEST_P(BackendStore, RetentionTakesTheOldestEndedWindowsOnly) {
  for (const char* id : {"a", "b", "c"}) {
    Submit(Submission(id));
    Must(Take(id)->Commit(WithPages(v1::WINDOW_STATE_SUCCEEDED, {std::string(1'000'000, 'x')})));
  }
  Submit(Submission("waiting"));
  Must(backend->Expire({}));
  EXPECT_THAT(List(), ElementsAre("waiting", "c", "b", "a"));
  Must(backend->Expire(
      {.max_bytes = Must(backend->Measure()).stored_bytes - 500'000, .min_age_seconds = 0}));
  EXPECT_THAT(List(), ElementsAre("waiting", "c", "b"));
  Must(backend->Expire({.max_age_seconds = 0}));
  EXPECT_THAT(List(), ElementsAre("waiting"));
}

}  // namespace
}  // namespace hindsight::testing

// Listing, inspecting and resetting feeds, and what a feed of windows carries.
#include <mutex>

#include "tests/server/streams/stream_fixture.h"

namespace hindsight::testing {
namespace {

class Feeds : public Streaming {
 protected:
  Result TrackWindow(int first_time) const {
    return Must(client().Wait(Submit("", "w", StraightLine(10, first_time)).window_id)).result;
  }
};

HINDSIGHT_FOR_ALL_BACKENDS(Feeds);

TEST_P(Feeds, WindowsKeepTheirIdsInAnyOrderAndStartWarm) {
  std::mutex mutex;
  std::vector<std::optional<Model>> warm_starts;
  options.workers.smooth = [&](const Window& window, const Options& given, Observer* observer) {
    const std::lock_guard lock(mutex);
    warm_starts.push_back(given.warm_start);
    return Smooth(window, given, observer);
  };
  Start();
  const Result first = TrackWindow(0);
  const auto has_warning = [](const char* text) {
    return ::testing::Contains(::testing::HasSubstr(text));
  };
  EXPECT_THAT(TrackWindow(20).warnings, has_warning("gap"));
  EXPECT_THAT(TrackWindow(10).warnings, has_warning("out of order"));
  EXPECT_THAT(TrackWindow(90'000).warnings, has_warning("clock"));
  EXPECT_EQ(TrackWindow(30).tracks.at(0).id, 1);
  EXPECT_EQ(Must(client().InspectFeed("w")).next_track_id, 3);
  Stop();
  EXPECT_EQ(warm_starts.at(0), std::nullopt);
  EXPECT_EQ(warm_starts.at(1), first.model);
}

TEST_P(Feeds, AreListedInspectedAndResetAndUseNoIdTwice) {
  Start();
  const Result window = TrackWindow(0);
  FeedSender sender = Sender();
  Must(sender.Send(StraightLine(20)));
  AwaitSettled(14);

  const std::vector<FeedStatus> feeds = Must(client().ListFeeds());
  ASSERT_EQ(feeds.size(), 2);
  EXPECT_EQ(std::tuple(feeds[0].feed, feeds[0].streamed, feeds[0].scan_count),
            std::tuple("f", true, 20));
  EXPECT_EQ(std::tuple(feeds[1].feed, feeds[1].streamed, feeds[1].window_count),
            std::tuple("w", false, 1));
  const FeedStatus inspected = Must(client().InspectFeed("w"));
  EXPECT_EQ(inspected.open_track_count, 1);
  EXPECT_EQ(inspected.newest_time, 9);
  EXPECT_EQ(inspected.model, window.model);
  EXPECT_TRUE(Fails(client().Sender("w").End().status(), absl::StatusCode::kFailedPrecondition,
                    "feed of windows"));
  EXPECT_TRUE(Fails(client().ResetFeed("x").status(), absl::StatusCode::kNotFound));

  EXPECT_EQ(Must(client().ResetFeed("w")).open_track_count, 0);
  EXPECT_EQ(TrackWindow(10).tracks.at(0).id, 2);
  Must(client().ResetFeed("f"));
  EXPECT_EQ(Must(client().ListFeeds()).size(), 1);
  Await("the settled points to go",
        [&] { return Must(backend->streams().ListStreams({})).empty(); });
  FeedSender again = Sender();
  Must(again.Send(StraightLine(10)));
  Must(again.Close());
  EXPECT_EQ(SettledTimes(kToTheEnd, 2), Times(0, 9));
}

TEST_P(Feeds, AreLimitedInNumberAndNotResetUnderAWindow) {
  options.workers.workers = 0;
  options.limits.max_streamed_feeds = 1;
  Start();
  Must(Sender().End());
  EXPECT_TRUE(Fails(client().Sender("g").End().status(), absl::StatusCode::kResourceExhausted,
                    "--max-streamed-feeds"));
  Submit("a", "w");
  EXPECT_TRUE(
      Fails(client().ResetFeed("w").status(), absl::StatusCode::kFailedPrecondition, "\"a\""));
}

}  // namespace
}  // namespace hindsight::testing

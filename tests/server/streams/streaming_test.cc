#include <atomic>
#include <cmath>
#include <future>

#include "tests/server/streams/stream_fixture.h"

namespace hindsight::testing {
namespace {

using absl::StatusCode;
using ::testing::HasSubstr;

HINDSIGHT_FOR_ALL_BACKENDS(Streaming);

TEST_P(Streaming, PointsAreProvisionalForOneLagAndThenSettleOnce) {
  Start();
  FeedSender sender = Sender();
  Must(sender.Send(StraightLine(20)));
  AwaitSettled(14);
  EXPECT_EQ(SettledTimes(), Times(0, 13));
  FeedPicture picture;
  Must(client().ReadFeed("f", {.include_scans = true},
                         {.on_picture = [&](FeedPicture&& now) { picture = std::move(now); }}));
  ASSERT_EQ(picture.provisional.tracks.size(), 1);
  EXPECT_EQ(picture.provisional.tracks[0].id, 1);
  EXPECT_EQ(picture.provisional.tracks[0].points.front().time, 14);
  EXPECT_EQ(picture.provisional.tracks[0].points.back().time, 19);
  EXPECT_EQ(picture.scans.scans.back().time, 19);

  Must(sender.Send(StraightLine(20, 20)));
  Must(sender.Close());
  EXPECT_EQ(SettledTimes(kToTheEnd), Times(0, 39));
  EXPECT_EQ(SettledTimes({.from = 12, .to = 16}), Times(12, 16));
  EXPECT_EQ(Must(client().FetchFeed("f")).result.model, Feed().model);

  EXPECT_FALSE(Must(sender.Send(StraightLine(10, 40))).status.closed);
  Must(sender.Close());
  EXPECT_EQ(SettledTimes(kToTheEnd), Times(0, 49));
}

TEST_P(Streaming, UsesScansThatAreLateWithinTheLagAndCountsLaterOnes) {
  Start();
  FeedSender first = Sender();
  FeedSender second = Sender();
  Must(first.Send(StraightLine(10)));
  Must(first.Send(StraightLine(5, 12)));
  AwaitSettled(11);
  const SendReceipt receipt = Must(second.Send(StraightLine(2, 10)));
  EXPECT_EQ(receipt.late_scans, 1);
  EXPECT_EQ(receipt.status.scan_count, 16);
  Must(first.End());
  Must(second.Close());
  std::vector<double> expected = Times(0, 16);
  std::erase(expected, 10);
  EXPECT_EQ(SettledTimes(kToTheEnd), expected);
  EXPECT_EQ(Feed().late_scans, 1);
}

TEST_P(Streaming, ASilentSenderHoldsUpNeitherSettlingNorForLongAClose) {
  Start();
  FeedSender silent = Sender();
  FeedSender other = Sender();
  Must(silent.Send(StraightLine(2)));
  Must(other.Send(StraightLine(28, 2)));
  AwaitSettled(24);
  EXPECT_TRUE(Must(other.Close()).status.closed);
  EXPECT_EQ(SettledTimes(kToTheEnd), Times(0, 29));
}

TEST_P(Streaming, ASenderAndAWatcherGoOnAcrossARestartAndRepeatNothing) {
  Start();
  std::vector<double> watched;
  const FeedWatcher watcher{.on_settled = [&](SettledPoints&& points) {
    for (const TrackPoint& point : points.result.tracks.at(0).points) watched.push_back(point.time);
  }};
  FeedSender sender = Sender("radar");
  Must(sender.Send(StraightLine(20)));
  auto watch = std::async(std::launch::async,
                          [&] { return client().ReadFeed("f", kToTheEnd, watcher).status(); });
  AwaitSettled(14);
  Stop();
  Start();
  Must(sender.Send(StraightLine(10, 20)));
  // Its program starts again from the top.
  FeedSender again = Sender("radar");
  EXPECT_EQ(Must(again.Send(StraightLine(40))).status.scan_count, 40);
  Must(again.Close());
  Must(watch.get());
  EXPECT_EQ(watched, Times(0, 39));
  EXPECT_EQ(SettledTimes(), Times(0, 39));
}

TEST_P(Streaming, AFullBacklogHoldsSendersBackUntilThereAreWorkers) {
  options.workers.workers = 0;
  options.limits.max_backlog = 20;
  Start();
  FeedSender sender = Sender();
  EXPECT_EQ(Must(sender.Send(StraightLine(10))).status.backlog_scans, 10);
  auto held = std::async(std::launch::async, [&] { return sender.Send(StraightLine(10, 10)); });
  EXPECT_EQ(held.wait_for(std::chrono::milliseconds(300)), std::future_status::timeout);
  EXPECT_EQ(Feed().scan_count, 10);
  Stop();
  options.workers.workers = 1;
  Start();
  Must(held.get());
  Must(sender.Close());
  EXPECT_EQ(SettledTimes(kToTheEnd), Times(0, 19));
}

TEST_P(Streaming, AWrongClockMakesNoScanLateButARealGapIsFollowed) {
  Start();
  FeedSender sender = Sender();
  FeedSender wrong = Sender();
  Must(sender.Send(StraightLine(20)));
  Must(sender.Send(StraightLine(1, 1'000'000'000)));
  EXPECT_EQ(Must(sender.Send(StraightLine(5, 20))).status.mistimed_scans, 1);
  Must(sender.Send(StraightLine(20, 1'000'000)));
  EXPECT_EQ(Feed().newest_time, 1'000'019);
  Must(wrong.Send(StraightLine(30, 1'500'000'000)));
  const SendReceipt receipt = Must(sender.Send(StraightLine(5, 1'000'020)));
  EXPECT_EQ(receipt.status.newest_time, 1'000'024);
  EXPECT_EQ(receipt.late_scans, 0);
  // The wrong sender has the last word, but the right one has never made its leap.
  Must(wrong.End());
  Must(sender.Close());
  EXPECT_EQ(SettledTimes({.end = FeedQuery::End::kFinished, .to = 100}), Times(0, 24));
  EXPECT_EQ(Feed().mistimed_scans, 31);
}

TEST_P(Streaming, RefusesBadInputByNameAndGoesOn) {
  Start();
  FeedSender sender = Sender();
  Must(sender.Send(StraightLine(10)));
  Window bad = StraightLine(3, 10);
  bad.scans[2].detections[0].values[1] = NAN;
  EXPECT_TRUE(Fails(sender.Send(bad).status(), StatusCode::kInvalidArgument, "window.scans[2]"));
  Window elsewhere = StraightLine(1, 10);
  elsewhere.frame = Frame::kGeodetic;
  EXPECT_TRUE(Fails(sender.Send(elsewhere).status(), StatusCode::kInvalidArgument, "window.frame"));
  EXPECT_TRUE(Fails(Sender("", -1).End().status(), StatusCode::kInvalidArgument, "lag"));
  EXPECT_TRUE(Fails(Sender("a b").End().status(), StatusCode::kInvalidArgument, "sender"));
  EXPECT_TRUE(Fails(client().FetchFeed("g").status(), StatusCode::kNotFound, "no feed"));
  EXPECT_TRUE(Fails(client().FetchFeed("f", {.from = 2, .to = 1}).status(),
                    StatusCode::kInvalidArgument, "to_time"));

  // It is valid by itself, but a sensor measures in one way.
  Window polar = StraightLine(1, 10);
  polar.scans[0].measurement = Measurement::kPolar;
  Must(sender.Send(polar));
  Must(sender.Send(StraightLine(1, 10)));
  Must(sender.Close());
  EXPECT_EQ(SettledTimes(kToTheEnd), Times(0, 10));
  EXPECT_EQ(Feed().refused_scans, 1);
}

TEST_P(Streaming, AStepThatFailsIsReportedAndTriedAgainAndLosesNothing) {
  std::atomic<bool> broken = true;
  options.workers.smooth = [&](const Window& window, const Options& given, Observer* observer) {
    return broken ? absl::InternalError("out of order") : Smooth(window, given, observer);
  };
  Start();
  FeedSender sender = Sender();
  Must(sender.Send(StraightLine(10)));
  Must(sender.Close());
  Await("the error", [&] { return !Feed().error.empty(); });
  EXPECT_THAT(Feed().error, HasSubstr("out of order"));
  broken = false;
  EXPECT_EQ(SettledTimes(kToTheEnd), Times(0, 9));
  EXPECT_EQ(Feed().error, "");
  Stop();
}

TEST_P(Streaming, SettledPointsAreChargedAndGiveWayWhenRoomIsShort) {
  options.retention = {.max_bytes = 150'000, .min_age_seconds = 0};
  Start();
  FeedSender sender = Sender();
  for (int first = 0; first < 1500; first += 100) {
    Must(sender.Send(StraightLine(100, first)));
    AwaitSettled(first + 90);
  }
  Must(sender.Close());
  Await("the end", [&] { return Feed().finished && Feed().stored_bytes < 112'500; });
  EXPECT_EQ(Must(backend->Measure()).callers[""].open_bytes, Feed().stored_bytes);
  const std::vector<double> times = SettledTimes();
  ASSERT_GT(times.size(), 100) << "only the oldest give way";
  EXPECT_GT(times.front(), 0);
  EXPECT_EQ(times, Times(static_cast<int>(times.front()), 1499));
}

}  // namespace
}  // namespace hindsight::testing

#include "client/cli/feed_view.h"

#include <limits>
#include <thread>

#include "absl/strings/str_format.h"
#include "client/cli/console.h"
#include "client/cli/feed_report.h"
#include "client/cli/flag.h"
#include "client/cli/interrupt.h"
#include "client/formats/json_text.h"
#include "client/viewer/page.h"
#include "hindsight/feed.h"

namespace hindsight::cli {
namespace {

class FeedRelay {
 public:
  FeedRelay(const std::string& feed, const viewer::Backgrounds& backgrounds,
            viewer::PageServer& pages)
      : title_("feed " + feed), backgrounds_(backgrounds), pages_(pages) {
    pages_.Publish("", viewer::FeedPage(title_, {}, backgrounds_));
    PublishStatus({});
  }

  void AddSettled(Result points) {
    points.false_alarms.clear();
    JoinFeedTracks(std::move(points), settled_);
  }

  void Show(FeedPicture picture) {
    const std::optional<TimeSpan> span = SpanOf(picture.scans);
    // No scans mean that the feed was reset.
    if (!span) settled_ = {};
    if (span) KeepTimes(span->first, std::numeric_limits<double>::infinity(), settled_);
    Result shown = settled_;
    shown.model = std::move(picture.provisional.model);
    shown.summary = picture.provisional.summary;
    shown.log_gain = picture.provisional.log_gain;
    shown.warnings = picture.status.warnings;
    JoinFeedTracks(std::move(picture.provisional), shown);
    // A page takes its frame and its first view from the detections that it is loaded with.
    if (revision_ == 0 && CountDetections(picture.scans) == 0) return PublishStatus(picture.status);
    if (revision_ == 0) {
      if (const std::string problem = backgrounds_.Problem(picture.scans.frame); !problem.empty())
        Warn(problem);
      pages_.Publish("", viewer::FeedPage(title_, picture.scans, backgrounds_));
    }
    pages_.Publish("tracks.json",
                   viewer::FeedData(picture.scans, shown, picture.status.settled_until));
    ++revision_;
    PublishStatus(picture.status);
  }

  void PublishStatus(const FeedStatus& feed, bool ended = false) {
    const std::string late = feed.late_scans > 0 ? ", " + Count(feed.late_scans, "late scan") : "";
    pages_.Publish("status.json",
                   absl::StrFormat(R"({"text":%s,"revision":%d,"error":%s,"ended":%s})",
                                   formats::JsonString(FeedProgress(feed) + late), revision_,
                                   formats::JsonString(feed.error), ended ? "true" : "false"));
  }

 private:
  const std::string title_;
  const viewer::Backgrounds& backgrounds_;
  viewer::PageServer& pages_;
  Result settled_;
  std::int64_t revision_ = 0;
};

FeedQuery QueryForView(const Client& server, const std::string& feed) {
  FeedQuery query{.end = FeedQuery::End::kNever, .include_scans = true};
  const absl::StatusOr<FeedStatus> found = server.InspectFeed(feed);
  if (absl::IsNotFound(found.status())) return query;
  const FeedStatus status = Unwrap(found);
  if (!status.streamed) Fail("feed ", feed, " is a feed of windows; view one of them by its id");
  if (!status.settled_until) return query;
  // The picture says how far back the scans go.
  FeedWatcher watcher;
  watcher.on_picture = [&](FeedPicture&& picture) {
    if (const std::optional<TimeSpan> span = SpanOf(picture.scans)) query.from = span->first;
  };
  const FeedQuery picture_only{.after_segment = std::numeric_limits<std::int64_t>::max(),
                               .include_scans = true};
  Check(server.ReadFeed(feed, picture_only, watcher).status());
  return query;
}

}  // namespace

void ViewFeed(const Client& server, const std::string& feed, const viewer::Backgrounds& backgrounds,
              viewer::PageServer& pages) {
  const FeedQuery query = QueryForView(server, feed);
  FeedRelay relay(feed, backgrounds, pages);
  CatchInterrupts();
  Print(pages.url() + "\n");
  Note("open that address in a browser; Ctrl-C stops serving it, and leaves the feed running");
  const std::jthread reader([&] {
    const FeedWatcher watcher{
        .on_settled = [&](SettledPoints&& points) { relay.AddSettled(std::move(points.result)); },
        .on_picture = [&](FeedPicture&& picture) { relay.Show(std::move(picture)); },
        .on_status = [&](const FeedStatus& status) { relay.PublishStatus(status); },
        .should_stop = IsInterrupted};
    const absl::Status end = server.ReadFeed(feed, query, watcher).status();
    if (IsInterrupted()) return;
    relay.PublishStatus({.error = absl::StrCat(end.message())}, /*ended=*/true);
    Warn(absl::StrCat(end.message()));
  });
  pages.Serve(IsInterrupted);
}

}  // namespace hindsight::cli

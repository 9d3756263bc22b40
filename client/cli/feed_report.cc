#include "client/cli/feed_report.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/console.h"
#include "client/formats/text.h"

namespace hindsight::cli {

std::string FeedStateName(const FeedStatus& feed) {
  if (!feed.streamed) return "windows";
  if (!feed.error.empty()) return "failing";
  if (feed.finished) return "finished";
  return feed.closed ? "closing" : "open";
}

std::string FeedTimeText(const std::optional<double>& time) {
  return time ? absl::StrFormat("%.13g", *time) : "-";
}

std::string DescribeFeed(const FeedStatus& feed) {
  std::string text;
  const auto add = [&](const char* name, const absl::AlphaNum& value) {
    absl::StrAppend(&text, name, ": ", formats::Printable(std::string{value.Piece()}), "\n");
  };
  add("feed", feed.feed);
  add("state", FeedStateName(feed));
  if (!feed.error.empty()) add("error", feed.error);
  if (feed.window_count > 0) add("windows", feed.window_count);
  add("open_tracks", feed.open_track_count);
  add("next_track_id", feed.next_track_id);
  add("newest_time", FeedTimeText(feed.newest_time));
  if (!feed.streamed) return text;
  add("tracked_until", FeedTimeText(feed.tracked_until));
  add("settled_until", FeedTimeText(feed.settled_until));
  add("lag", FeedTimeText(feed.lag));
  add("scans", feed.scan_count);
  add("detections", feed.detection_count);
  add("backlog_scans", feed.backlog_scans);
  add("late_scans", feed.late_scans);
  add("mistimed_scans", feed.mistimed_scans);
  add("refused_scans", feed.refused_scans);
  add("stored_bytes", feed.stored_bytes);
  for (const std::string& warning : feed.warnings) add("warning", warning);
  return text;
}

std::string FeedProgress(const FeedStatus& feed) {
  if (!feed.tracked_until) return "waiting for scans";
  if (feed.finished) return "finished at time " + FeedTimeText(feed.tracked_until);
  return absl::StrCat(
      "time ", FeedTimeText(feed.tracked_until), ", ", Count(feed.open_track_count, "open track"),
      feed.settled_until ? absl::StrFormat(", settled up to %.10g", *feed.settled_until)
                         : ", nothing settled yet");
}

std::string FeedFailure(const FeedStatus& feed) {
  return absl::StrCat("feed ", feed.feed, " keeps its scans, but cannot track them: ", feed.error);
}

void WarnOfScansLeftOut(const FeedStatus& feed) {
  const auto warn = [&](std::int64_t scans, const char* why) {
    if (scans > 0)
      Warn(absl::StrCat("feed ", feed.feed, " has left out ", Count(scans, "scan"), why));
  };
  warn(feed.late_scans, " that came too late for its lag");
  warn(feed.mistimed_scans, " far ahead of the others; check the clock");
  warn(feed.refused_scans, " at odds with the others");
}

}  // namespace hindsight::cli

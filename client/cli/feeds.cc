// The commands that look after a server's feeds: feeds and reset.
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/feed_report.h"
#include "client/cli/remote.h"

namespace hindsight::cli {
namespace {

struct FeedFlags {
  std::string feed;
  ClientOptions server;
};

void RunFeeds(const FeedFlags& flags) {
  const std::vector<FeedStatus> feeds = Unwrap(Unwrap(Client::Create(flags.server)).ListFeeds());
  int width = 4;
  for (const FeedStatus& feed : feeds) width = std::max<int>(width, feed.feed.size());
  std::string table = absl::StrFormat(
      "%-*s  STATE     WINDOWS       SCANS    LATE  BACKLOG  NEWEST\n", width, "FEED");
  for (const FeedStatus& feed : feeds) {
    table += formats::Printable(
        absl::StrFormat("%-*s  %-8s  %7d  %10d  %6d  %7d  %s", width, feed.feed,
                        FeedStateName(feed), feed.window_count, feed.scan_count, feed.late_scans,
                        feed.backlog_scans, FeedTimeText(feed.newest_time)));
    table += '\n';
  }
  Print(table);
}

void RunReset(const FeedFlags& flags) {
  const FeedStatus feed = Unwrap(Unwrap(Client::Create(flags.server)).ResetFeed(flags.feed));
  Note(absl::StrCat("feed ", flags.feed, ": reset; its next track is number ", feed.next_track_id));
}

}  // namespace

void DefineFeeds(CLI::App& command) {
  AddRequiredServerFlags(command, OnRun(command, RunFeeds).server);
  command.footer("`hindsight status --feed NAME` says more of one.\n\nExample:\n  hindsight feeds");
}

void DefineReset(CLI::App& command) {
  FeedFlags& flags = OnRun(command, RunReset);
  AddText(command, "--feed", "NAME", "If it is streamed, its settled tracks go too", flags.feed)
      ->required();
  AddRequiredServerFlags(command, flags.server);
  command.footer("Example:\n  hindsight reset --feed harbour");
}

}  // namespace hindsight::cli

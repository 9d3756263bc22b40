#include <atomic>

#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/feed_report.h"
#include "client/cli/output.h"
#include "client/cli/remote.h"
#include "client/cli/report.h"
#include "client/formats/date_time.h"

namespace hindsight::cli {
namespace {

struct FetchFlags {
  std::string id;
  std::string feed;
  FeedQuery query;
  bool wait = false;
  OutputFlags output;
  std::string report_path;
  ClientOptions server;
};

void FetchSettledTracks(const FetchFlags& flags) {
  FeedQuery query = flags.query;
  if (query.from && query.to && *query.to < *query.from) Fail("--to: must not be before --from");
  Output output(flags.output);
  const Client server = Unwrap(Client::Create(flags.server));
  // What is left of a closed feed is about to settle, and is worth the wait.
  if (flags.wait || Unwrap(server.InspectFeed(flags.feed)).closed)
    query.end = FeedQuery::End::kFinished;
  std::atomic<bool> failing = false;
  std::string failure;
  FeedWatcher watcher{.should_stop = [&] { return failing.load(); }};
  watcher.on_status = [&](const FeedStatus& feed) {
    if (query.end == FeedQuery::End::kNow || feed.finished) return;
    if (!feed.closed)
      Note("waiting until a sender closes the feed" +
           std::string(query.to ? ", or it settles up to --to" : ""));
    if (feed.error.empty()) return;
    failure = FeedFailure(feed);
    failing = true;
  };
  absl::StatusOr<FeedTracks> fetched = server.FetchFeed(flags.feed, query, watcher);
  if (failing) {
    if (flags.wait) Fail(failure);
    failing = false;
    fetched = server.FetchFeed(flags.feed, flags.query);
  }
  const FeedTracks tracks = Unwrap(std::move(fetched));
  output.Append(tracks.result);
  output.Commit();
  for (const std::string& warning : tracks.result.warnings) Warn(warning);
  if (!tracks.status.error.empty()) Warn(FeedFailure(tracks.status));
  WarnOfScansLeftOut(tracks.status);
  if (query.from && tracks.status.newest_time && *query.from > *tracks.status.newest_time)
    Warn("--from is later than the feed's newest scan; a date counts as seconds since 1970");
  Note(absl::StrCat(Count(std::ssize(tracks.result.tracks), "settled track"), "; ",
                    FeedProgress(tracks.status)));
}

double ToTime(const std::string& text) {
  const auto date = formats::ParseDateTime(text, formats::DateOrder::kYearFirst);
  const bool is_number = text.find_first_not_of("+-.0123456789eE") == std::string::npos &&
                         text.rfind('-') == text.find('-');
  return date && !is_number ? date->seconds : ToNumber(text);
}

void RunFetch(const FetchFlags& flags) {
  if (!flags.feed.empty()) return FetchSettledTracks(flags);
  Output output(flags.output);
  Report report(flags.report_path, flags.output);
  const Client server = Unwrap(Client::Create(flags.server));
  const Tracks tracks =
      Unwrap(flags.wait ? server.Wait(flags.id, ProgressWatcher()) : server.Fetch(flags.id));
  const WindowStatus& status = tracks.status;
  if (status.state == WindowState::kFailed) Fail("window ", flags.id, " failed: ", status.error);
  if (!HasEnded(status.state)) {
    const std::string state = absl::StrCat("window ", flags.id, " is ", NameOf(status.state));
    if (status.revision == 0) Fail(state, " and has no tracks yet; --wait waits for them");
    Warn(state + ": these are its best tracks so far, and --wait waits for the final ones");
  }
  const Window window = report.wanted() ? Unwrap(server.FetchDetections(flags.id)) : Window();
  output.Append(tracks.result);
  output.Commit();
  report.Write("window " + flags.id, window, tracks.result);
  ShowOutcome(tracks.result);
}

}  // namespace

void DefineFetch(CLI::App& command) {
  FetchFlags& flags = OnRun(command, RunFetch);
  AddText(command, "id", "ID", "As `submit` printed it", flags.id);
  CLI::Option* feed =
      AddFeedInsteadOfId(command, "Write this streamed feed's settled tracks instead", flags.feed);
  command.add_flag("--wait", flags.wait, "Wait for the final tracks, or until the feed is closed");
  AddFlag(command, "--from", "TIME", "Of a feed: no point before this number or date",
          [&flags](const std::string& text) { flags.query.from = ToTime(text); })
      ->needs(feed);
  AddFlag(command, "--to", "TIME", "Of a feed: no point after it",
          [&flags](const std::string& text) { flags.query.to = ToTime(text); })
      ->needs(feed);
  flags.output.AddTo(command);
  AddReportFlag(command, flags.report_path)->excludes(feed);
  AddRequiredServerFlags(command, flags.server);
  command.footer(R"(Examples:
  hindsight fetch "$id" -o tracks.csv --wait
  hindsight fetch --feed harbour -o noon.csv --from 2024-05-01T12:00Z --to 2024-05-01T13:00Z)");
}

}  // namespace hindsight::cli

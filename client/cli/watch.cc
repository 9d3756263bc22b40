#include <atomic>
#include <exception>
#include <functional>
#include <thread>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/feed_report.h"
#include "client/cli/interrupt.h"
#include "client/cli/output.h"
#include "client/cli/remote.h"

namespace hindsight::cli {
namespace {

struct WatchFlags {
  std::string id;
  std::string feed;
  std::int64_t after = 0;
  OutputFlags output{.path = ""};
  ClientOptions server;
};

// The library is not written for exceptions, so one from a callback stops the call and is thrown
// again afterwards.
class CallbackGuard {
 public:
  void Run(const std::function<void()>& callback) {
    try {
      if (!failed_) callback();
    } catch (...) {
      failure_ = std::current_exception();
      failed_ = true;
    }
  }

  bool ShouldStop() const { return failed_ || IsInterrupted(); }

  void Rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;
};

// Runs `call` with a watcher that hands tracks to `take`.
absl::Status Watching(const std::function<absl::Status(const Watcher&)>& call,
                      const std::function<void(const Tracks&)>& take) {
  CallbackGuard guard;
  Watcher watcher = ProgressWatcher();
  watcher.should_stop = [&] { return guard.ShouldStop(); };
  watcher.on_tracks = [&](Tracks&& tracks) { guard.Run([&] { take(tracks); }); };
  absl::Status status = call(watcher);
  guard.Rethrow();
  return status;
}

// To standard output, unless the tracks go there.
void Announce(const WatchFlags& flags, const std::string& line) {
  flags.output.path == "-" ? Note(line) : Print(formats::Printable(line) + "\n");
}

void Announce(const WatchFlags& flags, const std::string& what, const Tracks& tracks) {
  Announce(flags,
           absl::StrFormat("%s: %s, %s, log gain %.3f", what, NameOf(tracks.status.state),
                           Count(tracks.result.tracks.size(), "track"), tracks.result.log_gain));
}

void WatchWindow(const WatchFlags& flags, const Client& server) {
  WindowStatus last;
  const auto call = [&](const Watcher& watcher) {
    const absl::StatusOr<WindowStatus> status = server.Watch(flags.id, watcher, flags.after);
    if (status.ok()) last = *status;
    return status.status();
  };
  CheckCall(Watching(call, [&](const Tracks& tracks) {
    if (!flags.output.path.empty()) {
      Output output(flags.output);
      output.Append(tracks.result);
      output.Commit();
    }
    Announce(flags, absl::StrCat("revision ", tracks.status.revision), tracks);
    if (HasEnded(tracks.status.state)) ShowOutcome(tracks.result);
  }));
  if (last.state == WindowState::kFailed) Fail("window ", flags.id, " failed: ", last.error);
}

// Waits until the feed exists. A server from before streaming has only feeds of windows.
bool IsStreamed(const std::string& feed, const Client& server) {
  while (!IsInterrupted()) {
    const absl::StatusOr<FeedStatus> status = server.InspectFeed(feed);
    if (!absl::IsNotFound(status.status())) return status.ok() && status->streamed;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  return false;
}

void WatchStream(const WatchFlags& flags, const Client& server, std::optional<Output>& output) {
  CallbackGuard guard;
  FeedWatcher watcher{.should_stop = [&] { return guard.ShouldStop(); }};
  watcher.on_settled = [&](SettledPoints&& points) {
    guard.Run([&] {
      if (output) output->Append(points.result);
      Announce(flags, absl::StrCat("segment ", points.segment, ": ", FeedProgress(points.status)));
    });
  };
  watcher.on_status = [](const FeedStatus& feed) {
    if (!feed.error.empty()) Warn(FeedFailure(feed));
  };
  const FeedQuery query{.end = FeedQuery::End::kFinished, .after_segment = flags.after};
  const absl::StatusOr<FeedStatus> last = server.ReadFeed(flags.feed, query, watcher);
  guard.Rethrow();
  if (!IsInterrupted()) WarnOfScansLeftOut(Unwrap(last));
}

void WatchFeedOfWindows(const WatchFlags& flags, const Client& server,
                        std::optional<Output>& output) {
  const absl::Status status = Watching(
      [&](const Watcher& watcher) { return server.WatchFeed(flags.feed, watcher, flags.after); },
      [&](const Tracks& tracks) {
        const WindowStatus& window = tracks.status;
        if (window.state == WindowState::kFailed) {
          Warn(absl::StrCat("window ", window.window_id, " failed: ", window.error));
        } else if (output) {
          output->Append(tracks.result);
        }
        for (const std::string& warning : tracks.result.warnings) Warn(warning);
        Announce(flags, absl::StrCat("window ", window.feed_sequence, " (", window.window_id, ")"),
                 tracks);
      });
  // A feed has no end but Ctrl-C.
  if (!IsInterrupted()) Check(status);
}

void WatchFeed(const WatchFlags& flags, const Client& server) {
  std::optional<Output> output;
  if (!flags.output.path.empty()) output.emplace(flags.output);
  (IsStreamed(flags.feed, server) ? WatchStream : WatchFeedOfWindows)(flags, server, output);
  if (output) output->Commit();
}

void RunWatch(const WatchFlags& flags) {
  if (flags.id.empty() == flags.feed.empty()) Fail("give either a window's id or --feed");
  const Client server = Unwrap(Client::Create(flags.server));
  CatchInterrupts();
  flags.feed.empty() ? WatchWindow(flags, server) : WatchFeed(flags, server);
}

}  // namespace

void DefineWatch(CLI::App& command) {
  WatchFlags& flags = OnRun(command, RunWatch);
  AddText(command, "id", "ID", "As `submit` printed it", flags.id);
  AddText(command, "--feed", "NAME", "Follow a feed's windows, or its settling points, instead",
          flags.feed);
  AddFlag(command, "--after", "N", "Skip up to this revision, window or segment",
          [&flags](const std::string& text) { flags.after = ToInteger<std::int64_t>(text); });
  flags.output.AddTo(command);
  CLI::Option* output = command.get_option("--output")
                            ->description("Replaced by each revision, or added to by a feed");
  command.get_option("--format")->needs(output);
  command.get_option("--save-model")->needs(output);
  AddRequiredServerFlags(command, flags.server);
  command.footer(R"(Examples:
  hindsight watch "$id" -o best-so-far.csv
  hindsight watch --feed harbour -o - --format json)");
}

}  // namespace hindsight::cli

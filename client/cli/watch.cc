#include <atomic>
#include <exception>
#include <functional>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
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

// Runs `call` with a watcher that hands tracks to `take`. The library is not written for
// exceptions, so one from `take` stops the call and is thrown again afterwards.
absl::Status Watching(const std::function<absl::Status(const Watcher&)>& call,
                      const std::function<void(const Tracks&)>& take) {
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
  Watcher watcher = ProgressWatcher();
  watcher.should_stop = [&] { return failed || IsInterrupted(); };
  watcher.on_tracks = [&](Tracks&& tracks) {
    try {
      if (!failed) take(tracks);
    } catch (...) {
      failure = std::current_exception();
      failed = true;
    }
  };
  absl::Status status = call(watcher);
  if (failure) std::rethrow_exception(failure);
  return status;
}

// To standard output, unless the tracks go there.
void Announce(const WatchFlags& flags, const std::string& what, const Tracks& tracks) {
  const std::string line =
      absl::StrFormat("%s: %s, %s, log gain %.3f", what, NameOf(tracks.status.state),
                      Count(tracks.result.tracks.size(), "track"), tracks.result.log_gain);
  flags.output.path == "-" ? Note(line) : Print(formats::Printable(line) + "\n");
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

void WatchFeed(const WatchFlags& flags, const Client& server) {
  std::optional<Output> output;
  if (!flags.output.path.empty()) output.emplace(flags.output);
  const absl::Status status = Watching(
      [&](const Watcher& watcher) { return server.WatchFeed(flags.feed, watcher, flags.after); },
      [&](const Tracks& tracks) {
        const WindowStatus& window = tracks.status;
        if (window.state == WindowState::kFailed) {
          Warn(absl::StrCat("window ", window.window_id, " failed: ", window.error));
        } else if (output) {
          output->Append(tracks.result);
        }
        Announce(flags, absl::StrCat("window ", window.feed_sequence, " (", window.window_id, ")"),
                 tracks);
      });
  // A feed has no end but Ctrl-C.
  if (!IsInterrupted()) Check(status);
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
  AddText(command, "--feed", "NAME", "Follow each window of a feed instead, until Ctrl-C",
          flags.feed);
  AddFlag(command, "--after", "N", "Skip up to this revision, or this window of the feed",
          [&flags](const std::string& text) { flags.after = ToInteger<std::int64_t>(text); });
  flags.output.AddTo(command);
  CLI::Option* output =
      command.get_option("--output")
          ->description("Replaced by each revision, or added to by each window of a feed");
  command.get_option("--format")->needs(output);
  command.get_option("--save-model")->needs(output);
  AddRequiredServerFlags(command, flags.server);
  command.footer(R"(Examples:
  hindsight watch "$id" -o best-so-far.csv
  hindsight watch --feed harbour -o - --format json)");
}

}  // namespace hindsight::cli

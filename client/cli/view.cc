#include <cstdint>
#include <thread>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/feed_view.h"
#include "client/cli/interrupt.h"
#include "client/cli/remote.h"
#include "client/cli/report.h"
#include "client/formats/json_text.h"
#include "client/viewer/page.h"
#include "client/viewer/page_data.h"
#include "client/viewer/page_server.h"

namespace hindsight::cli {
namespace {

struct ViewFlags {
  std::string id;
  std::string feed;
  std::uint16_t port = 0;
  viewer::BackgroundOptions backgrounds;
  ClientOptions server;
};

// `revision` is that of the tracks last published, which the status may be ahead of.
std::string StatusData(const WindowStatus& status, std::int64_t revision, bool ended) {
  return absl::StrFormat(
      R"({"state":"%s","phase":"%s","fraction":%.3f,"place":%d,"revision":%d,"error":%s,"ended":%s})",
      NameOf(status.state), NameOf(status.progress.phase), status.progress.fraction_done,
      status.queue_position, revision, formats::JsonString(status.error), ended ? "true" : "false");
}

// Publishes each revision and each change of status, until the window ends or Ctrl-C.
void Relay(const Client& server, WindowStatus status, viewer::PageServer& pages) {
  std::int64_t revision = 0;
  Watcher watcher{.should_stop = IsInterrupted};
  watcher.on_progress = [&](const WindowStatus& now) {
    pages.Publish("status.json", StatusData(now, revision, false));
  };
  watcher.on_tracks = [&](Tracks&& tracks) {
    pages.Publish("tracks.json", viewer::TracksData(tracks.result));
    revision = tracks.status.revision;
    watcher.on_progress(tracks.status);
  };
  const absl::StatusOr<WindowStatus> last = server.Watch(status.window_id, watcher);
  if (IsInterrupted()) return;
  if (last.ok()) {
    status = *last;
  } else {
    status.error = absl::StrCat(last.status().message());
  }
  pages.Publish("status.json", StatusData(status, revision, true));
  if (!status.error.empty()) Warn(status.error);
}

std::string FirstPage(const Client& server, const ViewFlags& flags) {
  const viewer::Backgrounds backgrounds(flags.backgrounds);
  const Window window = Unwrap(server.FetchDetections(flags.id));
  if (const std::string problem = backgrounds.Problem(window.frame); !problem.empty())
    Warn(problem);
  return viewer::LivePage("window " + flags.id, window, backgrounds);
}

void RunView(const ViewFlags& flags) {
  const Client server = Unwrap(Client::Create(flags.server));
  viewer::PageServer pages(flags.port);
  if (!flags.feed.empty())
    return ViewFeed(server, flags.feed, viewer::Backgrounds(flags.backgrounds), pages);
  pages.Publish("", FirstPage(server, flags));
  const WindowStatus status = Unwrap(server.QueryProgress(flags.id));
  pages.Publish("status.json", StatusData(status, 0, false));
  CatchInterrupts();
  Print(pages.url() + "\n");
  Note("open that address in a browser; Ctrl-C stops serving it, and leaves the window running");
  const std::jthread relay([&] { Relay(server, status, pages); });
  pages.Serve(IsInterrupted);
}

}  // namespace

void DefineView(CLI::App& command) {
  ViewFlags& flags = OnRun(command, RunView);
  AddText(command, "id", "ID", "As `submit` printed it", flags.id);
  AddFeedInsteadOfId(command, "Show this streamed feed's moving picture instead", flags.feed);
  AddFlag(command, "--port", "N", "Of the page, on 127.0.0.1 (default: any that is free)",
          [&flags](const std::string& text) { flags.port = ToInteger<std::uint16_t>(text); });
  AddBackgroundFlags(command, flags.backgrounds);
  AddRequiredServerFlags(command, flags.server);
  command.footer(R"-(Examples:
  hindsight view "$(hindsight submit detections.csv)"
  hindsight view --feed harbour)-");
}

}  // namespace hindsight::cli

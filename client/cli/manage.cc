// The commands that look after a server's windows: status, list, cancel and delete.
#include <array>
#include <ctime>
#include <vector>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/feed_report.h"
#include "client/cli/remote.h"

namespace hindsight::cli {
namespace {

struct WindowsFlags {
  std::vector<std::string> ids;
  std::string feed;
  ClientOptions server;
};

struct ListFlags {
  ListOptions list;
  ClientOptions server;
};

std::string UtcText(std::chrono::system_clock::time_point time) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm fields{};
  std::array<char, 40> text;
  return {text.data(),
          std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&seconds, &fields))};
}

std::string DescribeStatus(const WindowStatus& status) {
  std::string text;
  const auto add = [&](const char* name, const absl::AlphaNum& value) {
    absl::StrAppend(&text, name, ": ", formats::Printable(std::string{value.Piece()}), "\n");
  };
  const Progress& progress = status.progress;
  add("id", status.window_id);
  add("state", NameOf(status.state));
  if (!status.error.empty()) add("error", status.error);
  if (status.state == WindowState::kQueued) add("queue_position", status.queue_position);
  if (status.state == WindowState::kRunning) add("phase", NameOf(progress.phase));
  add("fraction_done", progress.fraction_done);
  add("iterations", progress.iterations);
  add("temperature", progress.temperature);
  add("acceptance_rate", progress.acceptance_rate);
  add("best_log_gain", absl::StrFormat("%.3f", progress.best_log_gain));
  add("revision", status.revision);
  add("tracks", status.track_count);
  add("scans", status.scan_count);
  add("detections", status.detection_count);
  if (!status.feed.empty()) add("feed", status.feed);
  if (!status.feed.empty()) add("feed_sequence", status.feed_sequence);
  add("created", UtcText(status.create_time));
  if (status.start_time) add("started", UtcText(*status.start_time));
  if (status.end_time) add("ended", UtcText(*status.end_time));
  return text;
}

void RunStatus(const WindowsFlags& flags) {
  const Client server = Unwrap(Client::Create(flags.server));
  if (!flags.feed.empty()) Print(DescribeFeed(Unwrap(server.InspectFeed(flags.feed))));
  for (const std::string& id : flags.ids) {
    Print((&id == flags.ids.data() ? "" : "\n") + DescribeStatus(Unwrap(server.QueryProgress(id))));
  }
}

void RunCancel(const WindowsFlags& flags) {
  const Client server = Unwrap(Client::Create(flags.server));
  for (const std::string& id : flags.ids) {
    const WindowState state = Unwrap(server.Cancel(id)).state;
    Note(absl::StrCat("window ", id, ": ", HasEnded(state) ? NameOf(state) : "stopping"));
  }
}

void RunDelete(const WindowsFlags& flags) {
  const Client server = Unwrap(Client::Create(flags.server));
  for (const std::string& id : flags.ids) {
    Check(server.Delete(id));
    Note(absl::StrCat("window ", id, ": deleted"));
  }
}

void RunList(const ListFlags& flags) {
  const std::vector<WindowStatus> windows =
      Unwrap(Unwrap(Client::Create(flags.server)).List(flags.list));
  int width = 2;
  for (const WindowStatus& window : windows) width = std::max<int>(width, window.window_id.size());
  std::string table = absl::StrFormat("%-*s  STATE      DONE  DETECTIONS  TRACKS  %-20s  FEED\n",
                                      width, "ID", "CREATED");
  for (const WindowStatus& window : windows) {
    table += formats::Printable(absl::StrFormat(
        "%-*s  %-9s  %3.0f%%  %10d  %6d  %s  %s", width, window.window_id, NameOf(window.state),
        100 * window.progress.fraction_done, window.detection_count, window.track_count,
        UtcText(window.create_time), window.feed.empty() ? "-" : window.feed));
    table += '\n';
  }
  Print(table);
}

WindowsFlags& DefineForWindows(CLI::App& command, void (*run)(const WindowsFlags&)) {
  WindowsFlags& flags = OnRun(command, run);
  command.add_option("id", flags.ids, "As `submit` printed it")->type_name("ID")->required();
  AddRequiredServerFlags(command, flags.server);
  command.footer("Example:\n  hindsight " + command.get_name() +
                 " \"$id\" --server 127.0.0.1:50051");
  return flags;
}

}  // namespace

void DefineStatus(CLI::App& command) {
  AddFeedInsteadOfId(command, "Show this feed instead", DefineForWindows(command, RunStatus).feed);
}

void DefineCancel(CLI::App& command) { DefineForWindows(command, RunCancel); }
void DefineDelete(CLI::App& command) { DefineForWindows(command, RunDelete); }

void DefineList(CLI::App& command) {
  ListFlags& flags = OnRun(command, RunList);
  AddText(command, "--feed", "NAME", "Only this feed's windows", flags.list.feed);
  AddChoice(command, "--state", kStateNames, "Only windows in this state", flags.list.state);
  AddFlag(command, "--limit", "N", "No more than this many",
          [&flags](const std::string& text) { flags.list.limit = ToInteger<std::uint32_t>(text); });
  AddRequiredServerFlags(command, flags.server);
  command.footer("Example:\n  hindsight list --state running");
}

}  // namespace hindsight::cli

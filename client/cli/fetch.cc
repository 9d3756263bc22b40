#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/output.h"
#include "client/cli/remote.h"
#include "client/cli/report.h"

namespace hindsight::cli {
namespace {

struct FetchFlags {
  std::string id;
  bool wait = false;
  OutputFlags output;
  std::string report_path;
  ClientOptions server;
};

void RunFetch(const FetchFlags& flags) {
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
  AddText(command, "id", "ID", "As `submit` printed it", flags.id)->required();
  command.add_flag("--wait", flags.wait, "Wait for the final tracks");
  flags.output.AddTo(command);
  AddReportFlag(command, flags.report_path);
  AddRequiredServerFlags(command, flags.server);
  command.footer("Example:\n  hindsight fetch \"$id\" -o tracks.csv --wait");
}

}  // namespace hindsight::cli

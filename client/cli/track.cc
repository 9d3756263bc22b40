#include <algorithm>
#include <ctime>

#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/cli/job_flags.h"
#include "client/cli/output.h"
#include "client/cli/remote.h"
#include "client/cli/report.h"
#include "client/cli/solver.h"
#include "client/cli/windowed_run.h"

namespace hindsight::cli {
namespace {

struct TrackFlags {
  JobFlags job;
  OutputFlags output;
  std::string report_path;
  ClientOptions server{.address = ""};
  std::optional<double> window;
  std::optional<double> overlap;
};

// The time limit is for the whole command, but waiting for input does not count.
void DeductReadingTime(Options& options) {
  std::optional<double>& limit = options.time_limit_seconds;
  const double spent = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
  if (limit > 0) limit = std::max(*limit - spent, std::min(*limit, 1e-3));
}

void RunTrack(const TrackFlags& flags) {
  CheckDistinctFiles(
      {flags.job.path, flags.output.path, flags.output.model_path, flags.report_path});
  Output output(flags.output);
  Report report(flags.report_path, flags.output);
  std::optional<Client> server;
  if (!flags.server.address.empty()) server = Unwrap(Client::Create(flags.server));
  CatchInterrupts();
  if (flags.window) {
    const double overlap = flags.overlap.value_or(*flags.window * kDefaultOverlapShare);
    TrackInWindows({*flags.window, overlap}, flags.job, server, output);
    return;
  }
  Job job = flags.job.Read();
  output.Expect(job.source.window.frame);
  if (!server) DeductReadingTime(job.options);
  const Result result = Solve(job, flags.job, server);
  output.Append(result);
  output.Commit();
  report.Write(InputName(flags.job.path), job.source.window, result);
  ShowOutcome(result);
}

}  // namespace

void DefineTrack(CLI::App& command) {
  TrackFlags& flags = OnRun(command, RunTrack);
  flags.output.AddTo(command);
  CLI::Option* report = AddReportFlag(command, flags.report_path);
  StartSection(command, "Long or live input");
  CLI::Option* window = AddNumber(command, "--window",
                                  "Track this much time at once, in bounded memory", flags.window);
  AddNumber(command, "--overlap", "The time that windows share (default: a third)", flags.overlap)
      ->needs(window);
  CLI::Option* server =
      AddServerFlags(command, flags.server)->description("Track there, and not in this process");
  flags.job.AddTo(command);
  command.get_option("--id")->needs(server);
  command.get_option("--feed")->needs(server);
  command.get_option("--initial-tracks")->excludes(window);
  report->excludes(window);
  command.footer(R"(Ctrl-C writes the best tracks so far.

Examples:
  hindsight track detections.csv -o tracks.csv --report report.html
  hindsight track ships.csv -o ships.geojson --min-confidence 0.9 --save-model model.json
  hindsight track harbour.csv -o tracks.csv --noise radar=6 --noise lidar=2 --max-range lidar=150
  hindsight track det.txt -o results.txt --server 127.0.0.1:50051
  tail -n +1 -f radar.csv | hindsight track - --window 60 --overlap 20)");
}

}  // namespace hindsight::cli

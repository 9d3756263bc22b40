#include <algorithm>
#include <array>
#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/heap.h"
#include "client/cli/interrupt.h"
#include "client/cli/job_flags.h"
#include "client/cli/output.h"
#include "client/cli/remote.h"
#include "client/cli/report.h"
#include "client/cli/solver.h"
#include "client/cli/windowed_run.h"
#include "core/base/cores.h"

namespace hindsight::cli {
namespace {

struct TrackFlags {
  const CLI::App* command = nullptr;
  JobFlags job;
  OutputFlags output;
  std::string report_path;
  ClientOptions server{.address = ""};
  std::optional<double> window;
  std::optional<double> overlap;
};

// The time limit is for the whole command, but waiting for input does not count, and nor do
// threads that read side by side count twice.
void DeductReadingTime(std::chrono::duration<double> elapsed, Options& options) {
  std::optional<double>& limit = options.time_limit_seconds;
  const double spent =
      std::min(static_cast<double>(std::clock()) / CLOCKS_PER_SEC, elapsed.count());
  if (limit > 0) limit = std::max(*limit - spent, std::min(*limit, 1e-3));
}

// From the file's first lines. 0 unless it is a regular one.
std::uintmax_t GuessLines(const std::string& path) {
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  if (unknown) return 0;
  std::array<char, 4096> start{};
  std::ifstream(path).read(start.data(), start.size());
  return size * std::ranges::count(start, '\n') / start.size();
}

// Reading cannot keep two cores busy, so the second also readies the memory that the run will take.
std::jthread ReadyHeap(const TrackFlags& flags) {
  constexpr std::uintmax_t kLeastLines = 10'000;
  constexpr std::uintmax_t kHeapForEachLine = 500;
  constexpr std::uintmax_t kMostReadied = 64 << 20;
  if (internal::CountCores() < 2 || flags.job.options.CountThreads() < 2) return {};
  const std::uintmax_t lines = GuessLines(flags.job.path);
  if (lines < kLeastLines) return {};
  return FaultHeapIn(std::min(lines * kHeapForEachLine, kMostReadied));
}

void ReadyThreads(const Job& job) {
  constexpr std::int64_t kDetectionsEach = 1000;  // Fewer do not repay a thread's huge page.
  constexpr std::int64_t kMostReadied = 8;
  const int threads = job.options.threads > 0 ? job.options.threads : internal::CountCores();
  TuneArenas(static_cast<int>(std::min<std::int64_t>(
      {threads, 1 + CountDetections(job.source.window) / kDetectionsEach, kMostReadied})));
}

// Ids run on from one recording to the next.
void NumberTracksAfter(std::int64_t last_id, Result& result) {
  for (Track& track : result.tracks) {
    track.id += last_id;
    for (IdentityDoubt& doubt : track.identity_doubts) {
      if (doubt.other_track) *doubt.other_track += last_id;
    }
  }
  for (PossibleSwap& swap : result.possible_swaps) {
    swap.first_track += last_id;
    swap.second_track += last_id;
  }
}

void TrackWhole(const TrackFlags& flags, const std::optional<Client>& server, Output& output,
                Report& report) {
  // These are left to the process's end, since freeing every detection is slow and serial.
  static auto& jobs = *new std::vector<Job>;
  static auto& results = *new std::vector<Result>;
  const auto start = std::chrono::steady_clock::now();
  const std::jthread heap = server ? std::jthread() : ReadyHeap(flags);
  // A feed is one recording.
  jobs = flags.job.ReadEach(flags.job.submit.feed.empty());
  output.Expect(jobs[0].source.window.frame);
  output.UseThreads(jobs[0].options.threads);
  if (!server) ReadyThreads(jobs[0]);
  if (!server) DeductReadingTime(std::chrono::steady_clock::now() - start, jobs[0].options);
  std::int64_t last_id = 0;
  int dimensions = 0;
  for (Job& job : jobs) {
    Result& result = results.emplace_back(Solve(job, flags.job, server));
    NumberTracksAfter(last_id, result);
    for (const Track& track : result.tracks) last_id = std::max(last_id, track.id);
    dimensions = std::max(dimensions, result.dimensions);
  }
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    results[i].dimensions = dimensions;
    output.Append(results[i], jobs[i].source.recording);
  }
  output.Commit();
  report.Write(InputName(flags.job.path), jobs[0].source.window, results[0]);
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (jobs.size() > 1) Note("recording " + Quoted(jobs[i].source.recording.value_or("")) + ":");
    ShowOutcome(results[i]);
  }
  if (jobs.size() > 1 && report.wanted()) Warn("the report shows only the first recording");
}

// A value that the environment gave is meant for other commands.
void WarnOfIdleServerFlags(const CLI::App& command) {
  if (command.count("--server") != 0) return;
  const std::array flags = {"--tls",   "--tls-ca",     "--tls-cert", "--tls-key",
                            "--token", "--token-file", "--retry"};
  for (const char* flag : flags) {
    if (std::ranges::count(command.parse_order(), command.get_option(flag)) == 0) continue;
    Warn(absl::StrCat(flag, " has no effect without --server"));
  }
}

void RunTrack(const TrackFlags& flags) {
  WarnOfIdleServerFlags(*flags.command);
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
  } else {
    TrackWhole(flags, server, output, report);
  }
}

}  // namespace

void DefineTrack(CLI::App& command) {
  TrackFlags& flags = OnRun(command, RunTrack);
  flags.command = &command;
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
  AddFlag(command, "--group-by", "COLUMN,...", "Track each recording that these name by itself",
          [&flags](const std::string& names) { flags.job.reading.columns["recording"] = names; })
      ->excludes("--feed");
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

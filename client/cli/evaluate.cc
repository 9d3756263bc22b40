#include "hindsight/evaluate.h"

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/input.h"

namespace hindsight::cli {
namespace {

struct EvaluateFlags {
  std::string tracks_path;
  std::string truth_path;
  std::string detections_path;
  EvaluationOptions options;
  formats::ReadOptions reading;
};

bool HasPositions(const Result& result) {
  return !result.tracks.empty() && !result.tracks[0].points.empty() &&
         !result.tracks[0].points[0].position.empty();
}

void RunEvaluate(const EvaluateFlags& flags) {
  // Only the truth comes from elsewhere, so only its columns can need naming.
  formats::ReadOptions reading = flags.reading;
  const Result truth = ReadResult(flags.truth_path, reading);
  reading = {
      .date_order = reading.date_order, .time_unit = reading.time_unit, .strict = reading.strict};
  const Result found = ReadResult(flags.tracks_path, reading);
  if (HasPositions(truth) && HasPositions(found) && truth.frame != found.frame) {
    Fail("the truth and the tracks give positions in different terms");
  }

  EvaluationOptions options = flags.options;
  options.frame = HasPositions(truth)   ? truth.frame
                  : HasPositions(found) ? found.frame
                                        : truth.frame;
  if (options.frame == Frame::kImage && !truth.tracks.empty() && !HasPositions(truth)) {
    options.frame = Frame::kCartesian;  // Boxes cannot be compared, but detections can.
  }
  if (!flags.detections_path.empty()) {
    reading.angles = flags.reading.angles;
    reading.sites = flags.reading.sites;
    const Job job = ReadJob(flags.detections_path, reading);
    for (const Scan& scan : job.source.window.scans) options.times.push_back(scan.time);
  } else if (flags.reading.angles || !flags.reading.sites.empty()) {
    Warn("--angles and --site have no effect without --detections");
  }
  const absl::StatusOr<Evaluation> scores = Evaluate(truth.tracks, found.tracks, options);
  if (!scores.ok()) {
    const std::string message(scores.status().message());
    Fail(message.starts_with("tracks") ? "" : "--", message);
  }
  Print(
      absl::StrFormat(R"({"tracks": %d, "true_tracks": %d, "idf1": %.4f%s})", found.tracks.size(),
                      truth.tracks.size(), scores->idf1,
                      scores->gospa ? absl::StrFormat(R"(, "gospa": %.4f)", *scores->gospa) : "") +
      "\n");
}

}  // namespace

void DefineEvaluate(CLI::App& command) {
  EvaluateFlags& flags = OnRun(command, RunEvaluate);
  AddText(command, "tracks", "FILE", "As `track` wrote them", flags.tracks_path)->required();
  AddText(command, "--truth", "FILE", "The true tracks, in the same form", flags.truth_path)
      ->required();
  AddNumber(command, "--cutoff", "The distance at which a position is wrong; GOSPA needs it",
            flags.options.cutoff);
  AddNumber(command, "--scope", "Do not judge points further than this from all of the truth",
            flags.options.scope);
  AddText(command, "--detections", "FILE", "Compare at its times, not at those of the points",
          flags.detections_path);
  AddReadFlags(command, flags.reading);
  command.footer(R"(Prints one JSON object.

Example:
  hindsight evaluate tracks.csv --truth truth.csv --detections detections.csv --cutoff 2)");
}

}  // namespace hindsight::cli

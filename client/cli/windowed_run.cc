#include "client/cli/windowed_run.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/cli/solver.h"
#include "hindsight/feed.h"

namespace hindsight::cli {
namespace {

// Reading further ahead would hold a live stream up, and fill the memory.
constexpr std::int64_t kWindowedLookAheadRows = 2000;

void KeepFalseAlarmsOfSpan(const Window& window, double from, double until, Result& result) {
  std::set<std::int64_t> outside;
  for (const Scan& scan : window.scans) {
    if (scan.time >= from && scan.time < until) continue;
    for (const Detection& detection : scan.detections) outside.insert(*detection.id);
  }
  std::erase_if(result.false_alarms, [&](std::int64_t id) { return outside.contains(id); });
}

class WindowedRun {
 public:
  WindowedRun(const JobFlags& flags, const std::optional<Client>& server, Output& output)
      : flags_(flags), server_(server), output_(output) {
    flags.ApplyTo(job_);
    first_warm_start_ = job_.options.warm_start;
  }

  void Run(const WindowShape& shape, bool live) {
    formats::ReadOptions reading = WarningAbout(flags_.path, flags_.reading);
    reading.look_ahead_rows = kWindowedLookAheadRows;
    formats::DetectionReader reader = Reading(flags_.path, [&] {
      formats::LineReader lines = OpenLines(flags_.path, reading);
      if (lines.StartsWithBrace()) Fail("--window needs a table: a JSON request is one window");
      return formats::DetectionReader(std::move(lines), reading);
    });
    output_.Expect(reader.frame());
    dimensions_ = reader.dimensions();

    // A feed is one recording.
    const bool by_recording = job_.submit.feed.empty();
    const bool named = by_recording && reader.has_recordings();
    if (reader.has_recordings() && !by_recording)
      Warn("with --feed, all recordings are taken as one");
    std::map<std::string, Recording> recordings;
    const auto recording_of = [&](const formats::Report& report) -> Recording& {
      const std::string name = by_recording ? report.recording : "";
      if (!recordings.contains(name)) {
        formats::CheckRecordingCount(recordings.size() + 1);
        recordings.emplace(name, Recording{.name = named ? std::optional(name) : std::nullopt,
                                           .slicer = WindowSlicer(shape, reader),
                                           .warm_start = first_warm_start_});
      }
      return recordings.at(name);
    };
    for (formats::Report report; Next(reader, report);) {
      Recording& recording = recording_of(report);
      if (!recording.slicer.Add(report)) RefuseLate(report, live);
      while (auto slice = recording.slicer.TakeComplete()) Track(*std::move(slice), recording);
    }
    if (recordings.empty()) recording_of({});
    for (auto& [name, recording] : recordings) Track(recording.slicer.TakeRest(), recording);
    if (late_rows_ > 0) Warn(Count(late_rows_, "row") + " came too late to be tracked");
  }

 private:
  // What passes from one window of a recording to the next.
  struct Recording {
    std::optional<std::string> name;
    WindowSlicer slicer;
    std::optional<Model> warm_start;
    FeedState feed;
  };

  bool Next(formats::DetectionReader& reader, formats::Report& report) {
    try {
      if (!IsInterrupted()) return Reading(flags_.path, [&] { return reader.Next(report); });
    } catch (const formats::Interrupted&) {
      // Handled below, like an interruption between rows.
    }
    reader.WarnOfSkipped();
    Warn(absl::StrCat("interrupted: the tracks end at line ", report.line, " of the input"));
    return false;
  }

  // A file can be sorted and run again. A live stream cannot, and must go on.
  void RefuseLate(const formats::Report& report, bool live) {
    const std::string what = absl::StrCat(InputName(flags_.path), ": line ", report.line, ": time ",
                                          Quoted(report.scan.time_label), " was already written");
    if (!live) Fail(what, "; sort the file by time, or give a larger --overlap");
    if (late_rows_++ == 0) Warn(what + "; such rows are left out, unless --overlap is larger");
  }

  // Only warnings, as a sensor may start later.
  void CheckFlagsAgainstFirstWindow() const {
    WindowContents contents;
    contents.Add(job_.source.window);
    const std::string complaint = flags_.options.FindUnknownSensor(contents);
    if (!complaint.empty()) Warn(complaint + " in the first window");
    for (const std::string& idle : flags_.options.FindIdleFlags(job_.options, contents)) {
      Warn("in the first window, " + idle);
    }
  }

  void Track(Slice slice, Recording& recording) {
    job_.source = std::move(slice.source);
    job_.options.warm_start = recording.warm_start;
    if (++windows_ == 1) CheckFlagsAgainstFirstWindow();
    if (!flags_.submit.window_id.empty()) {
      job_.submit.window_id = absl::StrCat(flags_.submit.window_id, "-", windows_);
    }
    Result result = Solve(job_, flags_, server_);
    // A window with no tracks has learned nothing of the objects.
    if (!result.tracks.empty()) recording.warm_start = result.model;
    // Identities are matched where the writing passes from one window to the next.
    KeepTimes(-std::numeric_limits<double>::infinity(), slice.until, result);
    if (job_.submit.feed.empty()) {
      recording.feed.next_track_id = next_track_id_;
      TimeSpan span = SpanOf(job_.source.window).value_or(TimeSpan());
      span.last = std::max(span.first, std::min(span.last, slice.until));
      // One input cannot lose or reorder a window, so what a feed would warn of is only a silence.
      const std::size_t warnings = result.warnings.size();
      recording.feed = ContinueFeed(recording.feed, span, result);
      result.warnings.resize(warnings);
      next_track_id_ = recording.feed.next_track_id;
    }
    KeepTimes(slice.from, slice.until, result);
    KeepFalseAlarmsOfSpan(job_.source.window, slice.from, slice.until, result);
    result.dimensions = std::max(result.dimensions, dimensions_);
    output_.Append(result, recording.name);
    ShowOutcome(result);
  }

  const JobFlags& flags_;
  const std::optional<Client>& server_;
  Output& output_;
  Job job_;
  std::optional<Model> first_warm_start_;
  std::int64_t next_track_id_ = 1;
  int dimensions_ = 0;
  std::int64_t windows_ = 0;
  std::int64_t late_rows_ = 0;
};

}  // namespace

void TrackInWindows(const WindowShape& shape, const JobFlags& flags,
                    const std::optional<Client>& server, Output& output) {
  if (shape.length <= 0) Fail("--window: must be positive");
  if (shape.overlap < 0 || shape.overlap >= shape.length) {
    Fail("--overlap: must be at least 0, and less than --window");
  }
  const bool live = IsLive(flags.path);
  try {
    WindowedRun(flags, server, output).Run(shape, live);
  } catch (const formats::Error& error) {
    // What a live stream gave cannot be read again.
    const std::string kept = live ? output.KeepPartial() : "";
    Fail(error.what(), kept.empty() ? "" : "; the tracks up to there are in ", kept);
  }
  output.Commit();
}

}  // namespace hindsight::cli

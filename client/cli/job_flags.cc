#include "client/cli/job_flags.h"

#include <cstdio>
#include <utility>

namespace hindsight::cli {

void JobFlags::AddTo(CLI::App& command) {
  AddText(command, "detections", "FILE",
          "CSV, TSV, MOTChallenge or a JSON request; - is standard input", path)
      ->required();
  StartSection(command, "Server");
  AddText(command, "--id", "ID", "Your own id for the window, which makes a retry safe",
          submit.window_id);
  AddText(command, "--feed", "NAME", "Windows of one feed keep their track ids", submit.feed);
  options.AddTo(command);
  StartSection(command, "Search");
  AddText(command, "--initial-tracks", "FILE", "Start from these tracks of the same detections",
          initial_tracks_path);
  AddReadFlags(command, reading);
}

Job JobFlags::Read() const {
  Job job = ReadJob(path, reading);
  const std::string complaint = options.FindUnknownSensor(job.source.window);
  if (!complaint.empty()) Fail(complaint);
  ApplyTo(job);
  return job;
}

void JobFlags::ApplyTo(Job& job) const {
  job.options = options.Apply(std::move(job.options));
  if (!submit.window_id.empty()) job.submit.window_id = submit.window_id;
  if (!submit.feed.empty()) job.submit.feed = submit.feed;
  if (initial_tracks_path.empty()) return;
  job.options.initial_tracks.clear();
  const Result start = ReadResult(initial_tracks_path, {.date_order = reading.date_order});
  for (const Track& track : start.tracks) {
    std::vector<std::int64_t>& ids = job.options.initial_tracks.emplace_back();
    for (const TrackPoint& point : track.points) {
      if (point.detection) ids.push_back(*point.detection);
    }
  }
}

void JobFlags::CheckAccepted(const absl::Status& status, const Job& job) const {
  if (status.ok()) return;
  const std::string message(status.message());
  std::size_t scan = 0;
  std::size_t detection = 0;
  const int indices =
      std::sscanf(message.c_str(), "window.scans[%zu].detections[%zu]", &scan, &detection);
  if (indices > 0) {
    const auto line =
        job.source.LineOf(scan, indices == 2 ? std::optional(detection) : std::nullopt);
    if (!line) Fail(InputName(path), ": ", message);
    std::size_t end = message.find(']');
    if (indices == 2) end = message.find(']', end + 1);
    Fail(InputName(path), ": line ", *line, ": ",
         message.substr(message.find_first_not_of(".: ", end + 1)));
  }
  std::string flag = options.FlagFor(message);
  if (!initial_tracks_path.empty() && message.starts_with("options.initial_tracks")) {
    flag = "--initial-tracks";
  }
  Fail(flag, flag.empty() ? "" : ": ", message);
}

}  // namespace hindsight::cli

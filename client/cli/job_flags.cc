#include "client/cli/job_flags.h"

#include <cstdio>
#include <map>
#include <utility>

#include "client/cli/console.h"

namespace hindsight::cli {
namespace {

// Gives each recording the first one's options, a window id of its own, and the initial tracks that
// begin with one of its detections.
void ShareOptions(std::vector<Job>& jobs) {
  const auto initial_tracks = std::exchange(jobs[0].options.initial_tracks, {});
  const std::string id = jobs[0].submit.window_id;
  std::map<std::int64_t, std::size_t> owners;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    jobs[i].options = jobs[0].options;
    if (!id.empty()) jobs[i].submit.window_id = absl::StrCat(id, "-", i + 1);
    if (initial_tracks.empty()) continue;
    for (const Scan& scan : jobs[i].source.window.scans) {
      for (const Detection& detection : scan.detections) owners[*detection.id] = i;
    }
  }
  for (const auto& track : initial_tracks) {
    jobs[track.empty() ? 0 : owners[track[0]]].options.initial_tracks.push_back(track);
  }
}

}  // namespace

void JobFlags::AddTo(CLI::App& command) {
  AddText(command, "detections", "FILE",
          "A table, ASTERIX, AIS, BaseStation or a JSON request; - is standard input", path)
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

Job JobFlags::Read() const { return std::move(ReadEach(/*by_recording=*/false)[0]); }

std::vector<Job> JobFlags::ReadEach(bool by_recording) const {
  formats::ReadOptions threaded = reading;
  threaded.threads = options.CountThreads();
  std::vector<Job> jobs = ReadJobs(path, threaded, by_recording);
  WindowContents contents;
  for (const Job& job : jobs) contents.Add(job.source.window);
  const std::string complaint = options.FindUnknownSensor(contents);
  if (!complaint.empty()) Fail(complaint);
  ApplyTo(jobs[0]);
  for (const std::string& idle : options.FindIdleFlags(jobs[0].options, contents)) Warn(idle);
  if (jobs.size() > 1) ShareOptions(jobs);
  return jobs;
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

#include "client/cli/report.h"

#include <filesystem>

#include "client/cli/console.h"
#include "client/viewer/page.h"

namespace hindsight::cli {
namespace {

// A process runs one command, which writes one report.
viewer::BackgroundOptions& ReportBackgrounds() {
  static viewer::BackgroundOptions options;
  return options;
}

}  // namespace

std::vector<CLI::Option*> AddBackgroundFlags(CLI::App& command,
                                             viewer::BackgroundOptions& options) {
  return {AddFlag(command, "--background", "FILE",
                  "GeoJSON, an image or a video, to show behind the tracks; may be repeated",
                  [&options](const std::string& path) { options.paths.push_back(path); }),
          AddFlag(command, "--background-extent", "LEFT,BOTTOM,RIGHT,TOP",
                  "Where the image lies (default: by its world file, or positions are its pixels)",
                  [&options](const std::string& text) { options.extent = ToNumbers(text, 4); }),
          AddNumber(command, "--video-start", "The time of the video's first frame",
                    options.video_start),
          AddNumber(command, "--video-rate", "The time, or the frames, in one second of the video",
                    options.video_rate)};
}

CLI::Option* AddReportFlag(CLI::App& command, std::string& path) {
  CLI::Option* report = AddText(command, "--report", "FILE",
                                "A page that shows the tracks in a browser, offline", path);
  for (CLI::Option* flag : AddBackgroundFlags(command, ReportBackgrounds())) flag->needs(report);
  return report;
}

Report::Report(const std::string& path, const OutputFlags& output) {
  if (path.empty()) return;
  if (path == "-" && output.path == "-") Fail("--report - needs -o FILE for the tracks");
  CheckDistinctFiles({path, output.path, output.model_path});
  for (const std::string& background : ReportBackgrounds().paths) {
    CheckDistinctFiles({background, path, output.path, output.model_path});
  }
  file_.emplace(path);
  backgrounds_ = viewer::Backgrounds(ReportBackgrounds());
}

void Report::Write(const std::string& title, const Window& window, const Result& result) {
  if (!file_) return;
  // Pages get passed on, and the folders in a path are nobody else's business.
  file_->Write(
      viewer::ReportPage(std::filesystem::path(title).filename(), window, result, backgrounds_));
  file_->Commit();
  if (const std::string problem = backgrounds_.Problem(window.frame); !problem.empty())
    Warn(problem);
}

}  // namespace hindsight::cli

#include "client/cli/report.h"

#include <filesystem>

#include "client/viewer/page.h"

namespace hindsight::cli {

CLI::Option* AddReportFlag(CLI::App& command, std::string& path) {
  return AddText(command, "--report", "FILE", "A page that shows the tracks in a browser, offline",
                 path);
}

Report::Report(const std::string& path, const OutputFlags& output) {
  if (path.empty()) return;
  if (path == "-" && output.path == "-") Fail("--report - needs -o FILE for the tracks");
  CheckDistinctFiles({path, output.path, output.model_path});
  file_.emplace(path);
}

void Report::Write(const std::string& title, const Window& window, const Result& result) {
  if (!file_) return;
  // Pages get passed on, and the folders in a path are nobody else's business.
  file_->Write(viewer::ReportPage(std::filesystem::path(title).filename(), window, result));
  file_->Commit();
}

}  // namespace hindsight::cli

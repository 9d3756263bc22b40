// Writing the page that shows the tracks.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/output.h"
#include "client/viewer/background.h"

namespace hindsight::cli {

std::vector<CLI::Option*> AddBackgroundFlags(CLI::App& command, viewer::BackgroundOptions& options);

// Also adds the flags for its backgrounds.
CLI::Option* AddReportFlag(CLI::App& command, std::string& path);

class Report {
 public:
  // Fails if the page cannot be written, before any work is spent on it. An empty path wants none.
  Report(const std::string& path, const OutputFlags& output);

  bool wanted() const { return file_.has_value(); }

  void Write(const std::string& title, const Window& window, const Result& result);

 private:
  std::optional<formats::OutputFile> file_;
  viewer::Backgrounds backgrounds_;
};

}  // namespace hindsight::cli

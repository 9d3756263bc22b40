// Reading the files that a command is given.
#pragma once

#include <string>
#include <vector>

#include "client/cli/flag.h"
#include "client/formats/line_reader.h"
#include "client/formats/read_options.h"
#include "client/formats/window_builder.h"
#include "hindsight/client/client.h"
#include "hindsight/options.h"
#include "hindsight/result.h"

namespace hindsight::cli {

void AddReadFlags(CLI::App& command, formats::ReadOptions& options);

// Whether it is a pipe or the like, which cannot be read again.
bool IsLive(const std::string& path);

std::string InputName(const std::string& path);

// Calls `read`, and adds the file's name to any failure.
template <typename Function>
auto Reading(const std::string& path, Function read) {
  try {
    return read();
  } catch (const formats::Error& error) {
    Fail(InputName(path), ": ", error.what());
  }
}

// With warnings shown to the user, under the file's name; and with a clock if it is live.
formats::ReadOptions WarningAbout(const std::string& path, formats::ReadOptions options);

formats::LineReader OpenLines(const std::string& path, const formats::ReadOptions& options);

// A window, and all that goes with it.
struct Job {
  formats::SourcedWindow source;
  Options options;
  SubmitOptions submit;
};

// From a table of detections, or from a request in JSON.
Job ReadJob(const std::string& path, const formats::ReadOptions& options);

// The same, or a job for each of the table's recordings. There is at least one.
std::vector<Job> ReadJobs(const std::string& path, const formats::ReadOptions& options,
                          bool by_recording);

// From a table of tracks, or from a result in JSON.
Result ReadResult(const std::string& path, const formats::ReadOptions& options);

}  // namespace hindsight::cli

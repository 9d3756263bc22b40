// What `track` and `submit` share: a file of detections, and how to track them.
#pragma once

#include <string>
#include <vector>

#include "client/cli/input.h"
#include "client/cli/option_flags.h"

namespace hindsight::cli {

struct JobFlags {
  void AddTo(CLI::App& command);

  // The whole file.
  Job Read() const;

  // The same, or a job for each of the file's recordings.
  std::vector<Job> ReadEach(bool by_recording) const;

  // Lets the flags override what the job came with.
  void ApplyTo(Job& job) const;

  // Fails unless `status` is OK, naming the line or the flag in place of a field's path.
  void CheckAccepted(const absl::Status& status, const Job& job) const;

  std::string path;
  formats::ReadOptions reading;
  OptionFlags options;
  std::string initial_tracks_path;
  SubmitOptions submit;
};

}  // namespace hindsight::cli

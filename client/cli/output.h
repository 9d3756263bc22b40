// Writing the tracks, and the model that gave them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/cli/flag.h"
#include "client/formats/output_file.h"
#include "client/formats/track_writer.h"

namespace hindsight::cli {

struct OutputFlags {
  void AddTo(CLI::App& command);

  std::string path = "-";
  std::optional<formats::TrackFormat> format;
  std::string model_path;
};

// Fails if two of the paths, empty ones and "-" apart, are one file.
void CheckDistinctFiles(const std::vector<std::string>& paths);

// Nothing is left behind unless Commit() is reached.
class Output {
 public:
  // Fails if a file cannot be written, before any work is spent on it.
  explicit Output(const OutputFlags& flags);

  // Likewise if the format cannot hold this frame.
  void Expect(Frame frame);

  // The model saved is that of the last result.
  void Append(const Result& result, const std::optional<std::string>& recording = std::nullopt);

  void Commit();

  // As Options::threads. One unless this is called.
  void UseThreads(int threads);

  std::string KeepPartial() { return tracks_.KeepPartial(); }

 private:
  OutputFlags flags_;
  formats::OutputFile tracks_;
  std::optional<formats::OutputFile> model_file_;
  std::unique_ptr<formats::TrackWriter> writer_;
  std::optional<Model> model_;
  formats::TrackFormat format_ = formats::TrackFormat::kCsv;
  std::optional<std::string> recording_;
  int threads_ = 1;
  bool mixes_recordings_ = false;
};

}  // namespace hindsight::cli

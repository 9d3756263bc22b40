#include "client/cli/output.h"

#include <filesystem>
#include <set>
#include <utility>

#include "client/cli/console.h"
#include "core/base/cores.h"
#include "proto/json.h"

namespace hindsight::cli {

void OutputFlags::AddTo(CLI::App& command) {
  StartSection(command, "Output");
  AddText(command, "-o,--output", "FILE", "The tracks (default: standard output)", path);
  AddChoice(command, "--format", "csv|json|geojson|mot", "By default, what the extension says",
            format);
  AddText(command, "--save-model", "FILE", "The model that was used, as JSON for --model",
          model_path);
}

void CheckDistinctFiles(const std::vector<std::string>& paths) {
  namespace fs = std::filesystem;
  std::set<fs::path> seen;
  for (const std::string& path : paths) {
    std::error_code error;
    if (path.empty() || path == "-" || fs::is_other(path, error)) continue;
    const fs::path file = fs::weakly_canonical(fs::absolute(path), error);
    if (!error && !seen.insert(file).second)
      Fail(path, " is given twice, and would be overwritten");
  }
}

Output::Output(const OutputFlags& flags) : flags_(flags), tracks_(flags.path) {
  CheckDistinctFiles({flags.path, flags.model_path});
  if (!flags.model_path.empty()) model_file_.emplace(flags.model_path);
}

void Output::Expect(Frame frame) {
  if (writer_) return;
  format_ = flags_.format.value_or(formats::FormatOfPath(flags_.path, frame));
  writer_ = MakeTrackWriter(format_, frame);
}

void Output::Append(const Result& result, const std::optional<std::string>& recording) {
  Expect(result.frame);
  if (recording) writer_->SetRecording(*recording);
  if (recording_ && recording_ != recording && format_ == formats::TrackFormat::kMotChallenge &&
      !std::exchange(mixes_recordings_, true)) {
    Warn("MOTChallenge results cannot say which recording a box is from; CSV can");
  }
  recording_ = recording;
  ClearProgress();
  writer_->Append(result, {[&](std::string_view text) { tracks_.Write(text); }, threads_});
  model_ = result.model;
}

void Output::UseThreads(int threads) {
  constexpr int kEnoughToWrite = 8;
  threads_ = std::min(threads > 0 ? threads : internal::CountCores(), kEnoughToWrite);
}

void Output::Commit() {
  if (!model_) return;
  tracks_.Write(writer_->Finish());
  if (model_file_) {
    model_file_->Write(proto::ModelToJson(*model_));
    model_file_->Commit();
  }
  tracks_.Commit();
}

}  // namespace hindsight::cli

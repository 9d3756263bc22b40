// Tracks as text, in each output format.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "client/formats/pieces.h"
#include "hindsight/result.h"

namespace hindsight::formats {

enum class TrackFormat { kCsv, kJson, kGeoJson, kMotChallenge };

// What a file's extension asks for: CSV unless it is .json, .jsonl, .geojson or, for boxes, .txt.
TrackFormat FormatOfPath(const std::string& path, Frame frame);

// The text of a file is that of each Append(), then that of Finish().
class TrackWriter {
 public:
  virtual ~TrackWriter() = default;

  // Called at least once. The first result fixes the columns.
  virtual void Append(const Result& result, const TextSink& sink) = 0;

  virtual std::string Finish() { return ""; }

  // Names the recording of the results that follow. To be written, it must precede the first.
  void SetRecording(std::string name) { recording_ = std::move(name); }

 protected:
  const std::optional<std::string>& recording() const { return recording_; }

 private:
  std::optional<std::string> recording_;
};

// Fails if the format cannot hold the frame.
std::unique_ptr<TrackWriter> MakeTrackWriter(TrackFormat format, Frame frame);

}  // namespace hindsight::formats

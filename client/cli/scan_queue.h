// Gathers the reports of a live input into batches, between the thread that reads and the one that
// sends. A batch goes out as soon as the input pauses, without waiting for the next scan to begin.
#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "client/formats/detection_reader.h"
#include "client/formats/window_builder.h"

namespace hindsight::cli {

class ScanQueue {
 public:
  explicit ScanQueue(const formats::DetectionReader& reader) : reader_(reader) {}

  // Waits while the queue is full. False once it has ended.
  bool Push(formats::Report report);

  // Either thread may call it. What was pushed before can still be taken.
  void End();

  // Unset once the queue has ended and is empty.
  std::optional<formats::SourcedWindow> Take();

 private:
  formats::SourcedWindow Build(std::vector<formats::Report> reports);

  const formats::DetectionReader& reader_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<formats::Report> reports_;
  bool ended_ = false;

  // What earlier batches showed of each sensor.
  std::map<std::string, Measurement> measurements_;
  std::map<std::string, double> last_frames_;
};

}  // namespace hindsight::cli

#include "google/protobuf/io/coded_stream.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/scratch.h"

namespace hindsight::proto {
namespace {

class Pager {
 public:
  Pager(const Result& result, absl::FunctionRef<void(v1::Result&)> emit, std::size_t page_bytes)
      : result_(result), emit_(emit), page_bytes_(page_bytes) {}

  bool full() const { return bytes_ >= page_bytes_; }

  // The page for the next item: a new one if the last is full.
  v1::Result& Page() {
    if (full()) Flush();
    return *page_;
  }

  void Count(std::size_t bytes) { bytes_ += bytes; }

  template <typename Item, typename Message>
  void Add(const Item& item, Message& message) {
    Write(item, message);
    Count(message.ByteSizeLong() + kItemOverheadBytes);
  }

  void Flush() {
    page_->set_frame(WriteEnum<v1::Frame>(result_.frame));
    page_->set_dimensions(result_.dimensions);
    page_->set_log_gain(result_.log_gain);
    page_->set_provisional(result_.provisional);
    emit_(*page_);
    page_.Reset();
    bytes_ = 0;
  }

 private:
  const Result& result_;
  absl::FunctionRef<void(v1::Result&)> emit_;
  std::size_t page_bytes_;
  Scratch<v1::Result> page_;
  std::size_t bytes_ = 0;
};

// Sensors go one by one, because each may have a clutter map.
void PageModel(const Model& model, Pager& pager) {
  Model shared = model;
  shared.sensors.clear();
  pager.Add(shared, *pager.Page().mutable_model());
  for (const auto& [name, sensor] : model.sensors) {
    pager.Add(sensor, (*pager.Page().mutable_model()->mutable_sensors())[name]);
    pager.Count(name.size() + 2 * kItemOverheadBytes);
  }
}

void PageTrack(const Track& track, Pager& pager) {
  auto point = track.points.begin();
  do {
    v1::Track& message = *pager.Page().add_tracks();
    WriteHeading(track, message);
    pager.Count(message.ByteSizeLong() + kItemOverheadBytes);
    if (point == track.points.begin()) {
      for (const auto& doubt : track.identity_doubts) {
        pager.Add(doubt, *message.add_identity_doubts());
      }
    }
    while (point != track.points.end()) {
      pager.Add(*point++, *message.add_points());
      if (pager.full()) break;
    }
  } while (point != track.points.end());
}

}  // namespace

void SplitResult(const Result& result, absl::FunctionRef<void(v1::Result& page)> emit,
                 std::size_t page_bytes) {
  Pager pager(result, emit, page_bytes);
  pager.Add(result.summary, *pager.Page().mutable_summary());
  PageModel(result.model, pager);
  for (const std::string& warning : result.warnings) {
    pager.Page().add_warnings(warning);
    pager.Count(warning.size() + kItemOverheadBytes);
  }
  for (const Track& track : result.tracks) PageTrack(track, pager);
  for (const auto& swap : result.possible_swaps)
    pager.Add(swap, *pager.Page().add_possible_swaps());
  for (const std::int64_t id : result.false_alarms) {
    pager.Page().add_false_alarms(id);
    pager.Count(google::protobuf::io::CodedOutputStream::VarintSize64(id));
  }
  pager.Flush();
}

}  // namespace hindsight::proto

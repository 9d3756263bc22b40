#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/scratch.h"

namespace hindsight::proto {
namespace {

// Far cheaper than asking the message, and there may be millions.
std::size_t MostBytes(const Detection& detection) {
  constexpr std::size_t kIdBytes = 11;
  const auto text = [](const std::string& label) {
    return label.empty() ? 0 : kItemOverheadBytes + label.size();
  };
  const auto list = [](const auto& numbers) {
    return numbers.empty() ? 0 : kItemOverheadBytes + numbers.size() * sizeof(double);
  };
  const auto number = [](const std::optional<double>& value) {
    return value ? 1 + sizeof(double) : 0;
  };
  return kItemOverheadBytes + kIdBytes + list(detection.values) + number(detection.range_rate) +
         number(detection.score) + list(detection.covariance) + list(detection.velocity) +
         number(detection.altitude) + text(detection.class_label) + text(detection.identity) +
         list(detection.size) + list(detection.embedding);
}

}  // namespace

void SplitWindow(const Window& window, absl::FunctionRef<bool(v1::UploadWindowRequest& part)> emit,
                 std::size_t page_bytes) {
  Scratch<v1::UploadWindowRequest> part;
  std::size_t bytes = 0;
  const auto flush = [&](bool last) {
    part->set_last(last);
    part->mutable_window()->set_frame(WriteEnum<v1::Frame>(window.frame));
    const bool wanted = emit(*part);
    part.Reset();
    bytes = 0;
    return wanted;
  };
  const auto begin_scan = [&](const Scan& scan) {
    v1::Scan* message = part->mutable_window()->add_scans();
    WriteHeading(scan, *message);
    bytes += message->ByteSizeLong() + kItemOverheadBytes;
    return message;
  };

  for (const Scan& scan : window.scans) {
    if (bytes >= page_bytes && !flush(false)) return;
    v1::Scan* message = begin_scan(scan);
    for (const Detection& detection : scan.detections) {
      if (bytes >= page_bytes) {
        if (!flush(false)) return;
        part->set_continues_scan(true);
        message = begin_scan(scan);
      }
      Write(detection, *message->add_detections());
      bytes += MostBytes(detection);
    }
  }
  flush(true);
}

}  // namespace hindsight::proto

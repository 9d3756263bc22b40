#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/scratch.h"

namespace hindsight::proto {
namespace {

// Far cheaper than asking the message, and there may be millions.
std::size_t MostBytes(const Detection& detection) {
  constexpr std::size_t kIdAndTags = 24;
  return kIdAndTags +
         sizeof(double) * (detection.values.size() + detection.covariance.size() +
                           detection.range_rate.has_value() + detection.score.has_value());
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

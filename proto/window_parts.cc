#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"

namespace hindsight::proto {

void SplitWindow(const Window& window,
                 absl::FunctionRef<bool(v1::Window& part, bool continues_scan, bool last)> emit,
                 std::size_t page_bytes) {
  v1::Window part;
  std::size_t bytes = 0;
  bool continues_scan = false;
  const auto flush = [&](bool last) {
    part.set_frame(WriteEnum<v1::Frame>(window.frame));
    const bool wanted = emit(part, std::exchange(continues_scan, false), last);
    part.Clear();
    bytes = 0;
    return wanted;
  };
  const auto begin_scan = [&](const Scan& scan) {
    v1::Scan* message = part.add_scans();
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
        continues_scan = true;
        message = begin_scan(scan);
      }
      v1::Detection& added = *message->add_detections();
      Write(detection, added);
      bytes += added.ByteSizeLong() + kItemOverheadBytes;
    }
  }
  flush(true);
}

}  // namespace hindsight::proto

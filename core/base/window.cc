#include "hindsight/window.h"

namespace hindsight {

std::int64_t CountDetections(const Window& window) {
  std::int64_t count = 0;
  for (const Scan& scan : window.scans) count += std::ssize(scan.detections);
  return count;
}

}  // namespace hindsight

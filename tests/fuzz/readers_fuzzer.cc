// Any bytes are read, or refused with a message, and the same however they arrive. The seeds lead
// to each format: tables, ASTERIX, captures, AIS and BaseStation.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <set>

#include "client/formats/text.h"
#include "client/formats/track_reader.h"
#include "tests/client/formats/reading.h"
#include "tests/fuzz/fuzz_target.h"

namespace hindsight::formats {
namespace {

void Require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "violated: %s\n", property);
  std::abort();
}

void RequireSoundWindow(const Window& window) {
  std::set<std::int64_t> ids;
  for (const Scan& scan : window.scans) {
    Require(std::isfinite(scan.time), "times are finite");
    Require(IsUtf8(scan.sensor) && IsUtf8(scan.time_label), "text is UTF-8");
    for (const Detection& detection : scan.detections) {
      const std::size_t size = detection.values.size();
      Require(ids.insert(*detection.id).second, "ids are distinct");
      const std::size_t planar = scan.measurement == Measurement::kBearing ? 1 : 2;
      Require(window.frame == Frame::kImage ? size == 4 : size == planar || size == planar + 1,
              "positions are whole");
      const auto finite = [](double value) { return std::isfinite(value); };
      Require(std::ranges::all_of(detection.values, finite) &&
                  std::ranges::all_of(detection.velocity, finite) &&
                  std::ranges::all_of(detection.embedding, finite),
              "values are finite");
      for (const std::string& label : {detection.class_label, detection.identity}) {
        Require(IsUtf8(label) && label.size() <= kMaxLabelBytes, "labels are short UTF-8");
      }
      Require(detection.covariance.empty() || detection.covariance.size() == size * size,
              "covariances are square");
    }
  }
}

void FuzzReaders(std::string_view text) {
  const Outcome whole = Read(text);
  const Outcome trickled = Read(text, {}, 3);
  // Of two faults, either may be met first.
  Require(whole.error.empty() == trickled.error.empty(), "pieces do not change the verdict");
  Require(!whole.error.empty() || whole.Text() == trickled.Text(),
          "pieces do not change the window");
  Require(Printable(whole.error) == whole.error, "errors are safe to show");
  RequireSoundWindow(whole.source.window);
  try {
    ReadTracks(LineReader(Prepend(std::string(text)), {}), {});
  } catch (const Error& error) {
    Require(*error.what() != '\0', "errors have a message");
  }
}

}  // namespace
}  // namespace hindsight::formats

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  hindsight::formats::FuzzReaders({reinterpret_cast<const char*>(data), size});
  return 0;
}

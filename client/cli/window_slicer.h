// Cuts a stream of reports into overlapping windows.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "client/formats/detection_reader.h"
#include "client/formats/window_builder.h"

namespace hindsight::cli {

// In the unit of the reports' times.
struct WindowShape {
  double length = 0;
  double overlap = 0;
};

// A window, and the span of time [from, until) whose points it alone writes. Spans meet in the
// middle of each overlap, where both windows have seen both sides.
struct Slice {
  formats::SourcedWindow source;
  double from = 0;
  double until = 0;
};

// Holds one window's reports at a time. Reports may be out of order by up to half the overlap.
class WindowSlicer {
 public:
  WindowSlicer(const WindowShape& shape, const formats::DetectionReader& reader);

  // False, and nothing is added, if the report's time lies in a span that was already given out.
  bool Add(const formats::Report& report);

  // The next window, once a report beyond its end has come.
  std::optional<Slice> TakeComplete();

  // All that is left, at the end of the input.
  Slice TakeRest();

 private:
  Slice Cut(double end, double until);

  WindowShape shape_;
  const formats::DetectionReader& reader_;
  std::deque<formats::Report> reports_;
  double start_;
  double latest_;
  double given_until_;
};

}  // namespace hindsight::cli

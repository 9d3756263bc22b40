#include "client/cli/window_slicer.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "client/formats/error.h"

namespace hindsight::cli {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

}  // namespace

WindowSlicer::WindowSlicer(const WindowShape& shape, const formats::DetectionReader& reader)
    : shape_(shape), reader_(reader), start_(kNever), latest_(-kNever), given_until_(-kNever) {}

bool WindowSlicer::Add(const formats::Report& report) {
  const double time = report.scan.time;
  if (time < given_until_) return false;
  if (given_until_ == -kNever) start_ = std::min(start_, time);
  latest_ = std::max(latest_, time);
  reports_.push_back(report);
  return true;
}

std::optional<Slice> WindowSlicer::TakeComplete() {
  const double end = start_ + shape_.length;
  if (latest_ < end) return {};
  const double next_start = end - shape_.overlap;
  if (next_start <= start_) formats::Fail("--window: too short to count at times of this size");
  Slice slice = Cut(end, end - shape_.overlap / 2);

  std::erase_if(reports_, [&](const auto& report) { return report.scan.time < next_start; });
  // A long silence is stepped over, and not tracked window by window.
  double earliest = kNever;
  for (const formats::Report& report : reports_) earliest = std::min(earliest, report.scan.time);
  start_ = earliest >= next_start + shape_.length ? earliest : next_start;
  return slice;
}

Slice WindowSlicer::TakeRest() { return Cut(kNever, kNever); }

Slice WindowSlicer::Cut(double end, double until) {
  formats::WindowBuilder builder(reader_);
  for (formats::Report report : reports_) {
    if (report.scan.time < end) builder.Add(report);
  }
  return {std::move(builder).Finish(), std::exchange(given_until_, until), until};
}

}  // namespace hindsight::cli

// When objects that keep their own clock report.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "hindsight/model.h"

namespace hindsight::internal {

// A histogram of intervals with an exponential tail, or the exponential alone. Values are logs,
// and densities are per `silence_time`, so that the plain exponential starts at 1.
class ReportClock {
 public:
  ReportClock() = default;
  ReportClock(double silence_time, const std::vector<ReportInterval>& intervals);

  double silence_time() const { return silence_time_; }

  // The density of this interval.
  double Interval(double elapsed) const {
    const Bar* bar = Find(elapsed);
    return bar != nullptr ? bar->log_density : Tail(elapsed);
  }

  // The highest density of this interval or any longer one.
  double IntervalBound(double elapsed) const;

  // The share of intervals that are at least this long.
  double AtLeast(double elapsed) const;

  // The share of intervals between two lengths, and not its log.
  double Share(double from, double to) const { return ShareAtLeast(from) - ShareAtLeast(to); }

 private:
  struct Bar {
    double up_to, log_density, log_bound, share_from_here, share;
  };

  // Counts sixteenths of an octave, from a double's leading bits.
  static std::int64_t CellOf(double time) { return std::bit_cast<std::int64_t>(time) >> 48; }

  // The tail is given as a null bar.
  const Bar* Find(double elapsed) const {
    if (bars_.empty() || !(elapsed <= bars_.back().up_to)) return nullptr;
    const Bar* bar = &bars_[first_bars_[std::max<std::int64_t>(CellOf(elapsed) - first_cell_, 0)]];
    while (bar->up_to < elapsed) ++bar;
    return bar;
  }

  double Tail(double elapsed) const;
  double ShareAtLeast(double elapsed) const;

  double silence_time_ = 1;
  double log_tail_share_ = 0;
  std::vector<Bar> bars_;
  std::int64_t first_cell_ = 0;
  std::vector<int> first_bars_;  // By cell: the first that reaches into it.
};

}  // namespace hindsight::internal

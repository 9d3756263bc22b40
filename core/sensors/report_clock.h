// When objects that keep their own clock report.
#pragma once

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
  double Interval(double elapsed) const;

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

  // The tail is given as a null bar.
  const Bar* Find(double elapsed) const;
  double Tail(double elapsed) const;
  double ShareAtLeast(double elapsed) const;

  double silence_time_ = 1;
  double log_tail_share_ = 0;
  std::vector<Bar> bars_;
};

}  // namespace hindsight::internal

#include "core/sensors/report_clock.h"

#include <algorithm>
#include <cmath>

namespace hindsight::internal {

ReportClock::ReportClock(double silence_time, const std::vector<ReportInterval>& intervals)
    : silence_time_(silence_time) {
  if (intervals.empty()) return;
  constexpr double kTailShare = 1e-4;
  log_tail_share_ = std::log(kTailShare);
  double total = 0;
  for (const ReportInterval& interval : intervals) total += interval.share;
  bars_.resize(intervals.size());
  double bound = log_tail_share_;
  double remaining = kTailShare;
  for (std::size_t i = intervals.size(); i-- > 0;) {
    const double share = (1 - kTailShare) * intervals[i].share / total;
    const double width = intervals[i].up_to - (i > 0 ? intervals[i - 1].up_to : 0);
    const double log_density = std::log(share * silence_time / width);
    bound = std::max(bound, log_density);
    remaining += share;
    bars_[i] = {intervals[i].up_to, log_density, bound, remaining, share};
  }
  first_cell_ = CellOf(bars_.front().up_to);
  for (int i = 0; i < std::ssize(bars_); ++i)
    first_bars_.resize(CellOf(bars_[i].up_to) - first_cell_ + 1, i);
}

double ReportClock::Tail(double elapsed) const {
  return log_tail_share_ - (elapsed - (bars_.empty() ? 0 : bars_.back().up_to)) / silence_time_;
}

double ReportClock::IntervalBound(double elapsed) const {
  const Bar* bar = Find(elapsed);
  return bar != nullptr ? bar->log_bound : Tail(elapsed);
}

double ReportClock::AtLeast(double elapsed) const {
  return bars_.empty() || elapsed > bars_.back().up_to ? Tail(elapsed)
                                                       : std::log(ShareAtLeast(elapsed));
}

double ReportClock::ShareAtLeast(double elapsed) const {
  const Bar* bar = Find(elapsed);
  if (bar == nullptr) return std::exp(Tail(elapsed));
  const double start = bar == bars_.data() ? 0 : (bar - 1)->up_to;
  return bar->share_from_here - bar->share * (elapsed - start) / (bar->up_to - start);
}

}  // namespace hindsight::internal

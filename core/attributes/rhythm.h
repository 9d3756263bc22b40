// Evidence from the rhythm of an object's reports, where there are no scans.
#pragma once

#include <array>

#include "core/base/fast_log.h"
#include "core/sensors/report_clock.h"

namespace hindsight::internal {

// A transponder keeps its interval for minutes: 180 s at a mooring, 10 s under way. So a share of
// intervals is drawn near the object's previous one, and the rest from the clock of all objects.
class RhythmEvidence {
 public:
  // Factors by which an interval may differ from the one before: by jitter, or by a lost report.
  static constexpr std::array kTolerances = {1.15, 2.3};
  static constexpr double kHighestGain = 4;

  struct Belief {
    float interval = 0;  // 0 before the first.
  };

  RhythmEvidence(ReportClock clock, double share) : clock_(std::move(clock)), share_(share) {}

  // The density of `interval` for an object that keeps its rhythm, over that for any object.
  double Ratio(double previous, double interval) const {
    double ratio = 0;
    for (const double tolerance : kTolerances) {
      const double low = previous / tolerance;
      const double high = previous * tolerance;
      if (interval >= low && interval <= high)
        ratio += 1 / std::max(clock_.Share(low, high), std::exp(-kHighestGain));
    }
    return ratio / kTolerances.size();
  }

  // Returns the log of how much likelier the interval is than for any object.
  double Update(Belief& belief, double interval) const {
    const double previous = std::exchange(belief.interval, static_cast<float>(interval));
    return previous > 0 ? FastLog(1 - share_ + share_ * Ratio(previous, interval)) : 0;
  }

  bool present() const { return share_ > 0; }

  static double Difference(const Belief& a, const Belief& b) {
    return a.interval == b.interval ? 0 : Square(kHighestGain);
  }

 private:
  ReportClock clock_;
  double share_;
};

}  // namespace hindsight::internal

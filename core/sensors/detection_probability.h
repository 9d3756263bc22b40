// What it costs an object to go unseen: misses by scan, or silence by time.
#pragma once

#include <vector>

#include "core/sensors/observations.h"
#include "core/sensors/report_clock.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// All values are log credibilities. `motion` is the object's at scan `from`: where a sensor has a
// coverage, it says whether the object would have been in it.
class DetectionProbability {
 public:
  DetectionProbability(const Observations& observations, const Model& model,
                       const std::vector<SensorModel>& sensors);

  bool asynchronous() const { return asynchronous_; }
  const ReportClock& clock() const { return clock_; }
  double log_death() const { return log_death_; }

  // Of being missed by `scan`, which must not be asynchronous.
  double Miss(const Kinematics& motion, int from, int scan) const {
    if (limited_ && !Covers(motion, from, scan)) return 0;
    return log_miss_[observations_.scans[scan].sensor];
  }

  // Of being unseen between two scans, which may be in either order.
  double Between(const Kinematics& motion, int from, int to) const {
    if (asynchronous_) return clock_.Interval(Elapsed(from, to));
    return std::max(MissesBetween(motion, from, to), Occlusion(from, to));
  }

  // The two accounts of that, where there are scans.
  double MissesBetween(const Kinematics& motion, int from, int to) const {
    if (limited_) return CoveredMissesBetween(motion, from, to);
    return misses_before_[std::max(from, to)] - misses_before_[std::min(from, to) + 1];
  }
  double Occlusion(int from, int to) const {
    return log_occlusion_ - occlusion_rate_ * Elapsed(from, to);
  }

  // Of living on unseen to the end of the window. Exact only where it is above log_death().
  double ToTheEnd(const Kinematics& motion, int from) const;

  // Of never being seen again, whichever way is the more credible.
  double AfterLast(const Kinematics& motion, int from) const {
    return std::max(log_death_, ToTheEnd(motion, from));
  }

  // Of having existed unseen at `scan`, before a first detection.
  double BeforeFirst(int scan) const;

  bool Covers(const Kinematics& motion, int from, int scan) const;

 private:
  double Elapsed(int from, int to) const {
    return std::abs(observations_.scans[to].time - observations_.scans[from].time);
  }
  double CoveredMissesBetween(const Kinematics& motion, int from, int to) const;

  const Observations& observations_;
  bool asynchronous_;
  bool limited_ = false;
  double log_death_;
  double log_occlusion_;
  double occlusion_rate_;
  ReportClock clock_;
  std::vector<double> log_miss_;  // By sensor.
  std::vector<std::optional<Coverage>> coverage_;
  std::vector<double> misses_before_;  // By scan.
};

}  // namespace hindsight::internal

// What it costs an object to go unseen: misses by scan or silence by time, and the risk of ending.
#pragma once

#include <vector>

#include "core/sensors/observations.h"
#include "core/sensors/report_clock.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// p_d. A miss credibility of 1 makes misses free, and must not rule detections out.
inline double ChanceOfDetection(const SensorModel& sensor) {
  return std::max(1 - *sensor.miss_credibility, 1e-3);
}

// Per unit of time. 0 unless deaths follow elapsed time.
inline double DeathRate(const Model& model) {
  if (!model.life_interval) return 0;
  return -std::log1p(-std::min(*model.death_credibility, 1 - 1e-9)) / *model.life_interval;
}

// An image cuts a box off as it leaves, so that its centre slows and never crosses the edge. A
// geodetic region is in degrees, and velocities are not.
inline bool CanUseBorder(const Observations& observations, const Model& model) {
  return model.life_interval && model.reporting != Reporting::kAsynchronous &&
         observations.frame == Frame::kCartesian;
}

// Where coverage is limited, misses are summed scan by scan. One who asks about the same object at
// ever later scans keeps this, or a gap would cost the square of its length.
struct MissTally {
  int scans = 0;
  double sum = 0;
};

// All values are log credibilities. `motion` is the object's at scan `from`: where a sensor has a
// coverage, or the scene a border, it says whether the object would have been within that.
class DetectionProbability {
 public:
  DetectionProbability(const Observations& observations, const Model& model,
                       const std::vector<SensorModel>& sensors, RunControl* run = nullptr);

  bool asynchronous() const { return asynchronous_; }
  bool limited() const { return limited_; }  // Whether any sensor has a coverage.
  bool bordered() const { return border_.has_value(); }
  const ReportClock& clock() const { return clock_; }

  // Of ending after a detection, typically.
  double log_death() const { return log_death_; }

  // Of being missed by `scan`, which must not be asynchronous.
  [[gnu::always_inline]] double Miss(const Kinematics& motion, int from, int scan) const {
    if (limited_ && !Covers(motion, from, scan)) return 0;
    return log_miss_[observations_.scans[scan].sensor];
  }

  // Of living unseen between two scans, which may be in either order.
  [[gnu::always_inline]] double Between(const Kinematics& motion, int from, int to,
                                        MissTally* tally = nullptr) const {
    if (asynchronous_) return clock_.Interval(Elapsed(from, to)) + Survival(from, to);
    return std::max(MissesBetween(motion, from, to, tally), Occlusion(from, to)) +
           Survival(from, to);
  }

  // What a box's overlap adds to a gap in its track that begins or ends there.
  double Hiding(Index detection) const { return hiding_.empty() ? 0 : hiding_[detection]; }

  // What the death map adds to a gap between two detections, and to ending at one.
  [[gnu::always_inline]] double Lingering(Index last, Index next) const {
    if (exits_.empty()) return 0;
    return Survival(observations_.scan_of[last], observations_.scan_of[next]) *
           ((exits_[last].scale + exits_[next].scale) / 2 - 1);
  }
  double Leaving(Index last) const { return exits_.empty() ? 0 : exits_[last].log_ending; }

  // Between() for two detections, with those.
  [[gnu::always_inline]] double BetweenDetections(const Kinematics& motion, Index last,
                                                  Index next) const {
    const int from = observations_.scan_of[last];
    const int to = observations_.scan_of[next];
    const double unseen = Between(motion, from, to);
    if (std::abs(to - from) < 2 || (hiding_.empty() && exits_.empty())) return unseen;
    return std::min(unseen + Hiding(last) + Hiding(next) + Lingering(last, next), 0.0);
  }

  // Of living unseen after `from`, up to and with the later scan `to`, occlusions aside.
  [[gnu::always_inline]] double Throughout(const Kinematics& motion, int from, int to,
                                           MissTally* tally = nullptr) const {
    if (to == from) return 0;
    if (asynchronous_) return clock_.AtLeast(Elapsed(from, to)) + Survival(from, to);
    return MissesBetween(motion, from, to, tally) + Miss(motion, from, to) + Survival(from, to);
  }

  [[gnu::always_inline]] double Survival(int from, int to) const {
    return -death_rate_ * Elapsed(from, to);
  }

  // The two accounts of that, where there are scans.
  [[gnu::always_inline]] double MissesBetween(const Kinematics& motion, int from, int to,
                                              MissTally* tally = nullptr) const {
    if (limited_) return CoveredMissesBetween(motion, from, to, tally);
    return misses_before_[std::max(from, to)] - misses_before_[std::min(from, to) + 1];
  }
  [[gnu::always_inline]] double Occlusion(int from, int to) const {
    return log_occlusion_ - occlusion_rate_ * Elapsed(from, to);
  }

  // Of living on unseen to the end of the window. Exact unless it is far below log_death().
  double ToTheEnd(const Kinematics& motion, int from) const;

  // Of never being seen again. Where deaths follow elapsed time, that is the chance of all the ways
  // together. Otherwise it is the more credible of ending and living on unseen.
  double AfterLast(const Kinematics& motion, int from) const {
    if (never_seen_again_.empty()) return std::max(log_death_, ToTheEnd(motion, from));
    return limited_ ? std::max(never_seen_again_[from], ToTheEnd(motion, from))
                    : never_seen_again_[from];
  }

  // AfterLast() for a detection, with the death map and the border.
  double AfterDetection(const Kinematics& motion, Index last) const {
    const int from = observations_.scan_of[last];
    if (exits_.empty() && !border_) return AfterLast(motion, from);
    double ending = never_seen_again_[from] + Leaving(last);
    if (border_) ending = OrSlippingOut(ending, motion, last);
    return limited_ ? std::max(ending, ToTheEnd(motion, from)) : ending;
  }

  // That an object goes on at its velocity, and crosses `border` before it is seen again. This one
  // is no log, and needs scans.
  double ChanceOfSlippingOut(const Region& border, const Kinematics& motion, Index last) const;

  // Whether an object that is never seen again most credibly lives to the end of the window.
  bool Lasts(const Kinematics& motion, int from) const {
    return ToTheEnd(motion, from) >
           (never_seen_again_.empty() ? log_death_ : never_seen_again_[from] - std::numbers::ln2);
  }

  // Of having existed unseen at `scan`, before a first detection.
  double BeforeFirst(int scan) const;

  bool Covers(const Kinematics& motion, int from, int scan) const;

 private:
  double Elapsed(int from, int to) const {
    return std::abs(observations_.scans[to].time - observations_.scans[from].time);
  }
  double CoveredMissesBetween(const Kinematics& motion, int from, int to, MissTally* tally) const;
  double OrSlippingOut(double ending, const Kinematics& motion, Index last) const;
  void SumWaysToVanish();
  void ListExits(const std::vector<ClutterCell>& death_map, RunControl* run);

  struct Exit {
    float scale, log_ending;
  };

  const Observations& observations_;
  bool asynchronous_;
  bool limited_ = false;
  double log_death_;
  double death_rate_;
  double log_occlusion_;
  double occlusion_rate_;
  ReportClock clock_;
  std::vector<double> log_miss_;  // By sensor.
  std::vector<std::optional<Coverage>> coverage_;
  std::optional<Region> border_;
  std::vector<float> hiding_;                             // By detection.
  std::vector<Exit> exits_;                               // Likewise.
  std::vector<double> misses_before_, never_seen_again_;  // By scan.
};

}  // namespace hindsight::internal

// Whether a track of one window continues a track of an earlier one.
#pragma once

#include <vector>

#include "core/geometry/space.h"
#include "hindsight/result.h"

namespace hindsight::internal {

// Judges earlier tracks, which must have points, against those of `result`.
class Continuation {
 public:
  // `blind_time` is how long nobody looked between the two windows.
  Continuation(const Result& result, double blind_time);

  // The usual time between a track's points. 0 if no track has two.
  double point_interval() const { return point_interval_; }

  // How long after its last point `earlier` can still be continued.
  double Patience(const Track& earlier) const;

  // A pair has no weight unless these meet. `until` is the last time of any earlier track.
  Bounds ReachOf(const Track& earlier) const;
  Bounds StartOf(const Track& later, double until) const;

  // 0 if `later` does not continue `earlier`. Agreement at shared times outweighs any prediction.
  double Weigh(const Track& earlier, const Track& later) const;

 private:
  const Result& result_;
  const double blind_time_;

  // The usual time between a track's points, and between its detections.
  double point_interval_ = 0;
  double detection_interval_ = 0;
};

}  // namespace hindsight::internal

// The state of an object at every scan, given all of its detections.
#pragma once

#include <array>
#include <vector>

#include "core/filter/problem.h"

namespace hindsight::internal {

struct SmoothedPoint {
  int scan;
  Index detection;  // kNone where the object went unseen.
  std::array<double, kMaxStates> mean;
  std::array<std::array<double, kMaxStates>, kMaxStates> covariance;
  bool stale = false;  // The detection only repeats the last one.
};

// One point for each detection. With `fills_gaps` and scans, also one for each other time from the
// first detection to the last, or to the window's end if the object most credibly lasts until then.
void SmoothPath(const Problem& problem, const Path& path, std::vector<SmoothedPoint>& points,
                bool fills_gaps = true);

}  // namespace hindsight::internal

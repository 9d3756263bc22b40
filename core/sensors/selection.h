// Parts of a window, to estimate from at less cost.
#pragma once

#include <vector>

#include "core/sensors/observations.h"

namespace hindsight::internal {

// The detections in `kept`, which is sorted, with the scans [first_scan, end_scan) that hold them.
Observations Select(const Observations& all, const std::vector<Index>& kept, int first_scan,
                    int end_scan);

// About `most` detections that lie together in time and space, from the middle of the window.
Observations SelectMiddle(const Observations& all, Index most);

// A few paths in a window that holds nothing else.
struct PathSample {
  Observations observations;
  Paths paths;
};

// Up to `most` detections in all. Long paths are cut into pieces, so that many objects are heard.
PathSample SamplePaths(const Observations& all, const Paths& paths, Index most);

}  // namespace hindsight::internal

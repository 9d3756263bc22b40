// Parts of a window, to estimate from at less cost.
#pragma once

#include <vector>

#include "core/sensors/observations.h"

namespace hindsight::internal {

// The detections in `kept`, which is sorted, with the scans [first_scan, end_scan) that hold them.
Observations Select(const Observations& all, const std::vector<Index>& kept, int first_scan,
                    int end_scan);

// With every scan.
Observations SelectIf(const Observations& all, absl::FunctionRef<bool(Index)> keeps);

// About `most` detections that lie together in time and space, from the middle of the window. The
// area is cropped sooner than there are fewer scans than `least_scans`.
Observations SelectMiddle(const Observations& all, Index most, int least_scans);

// Up to about `most` detections of these paths. Longer ones than `length` are cut, so that many
// objects are heard.
Paths CutIntoPieces(const Paths& paths, int length, Index most);

// A few paths in a window that holds nothing else.
struct PathSample {
  Observations observations;
  Paths paths;
};

PathSample SelectPaths(const Observations& all, Paths paths);

}  // namespace hindsight::internal

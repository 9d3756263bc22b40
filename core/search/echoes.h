// Large objects that one sensor reports several times in a scan.
#pragma once

#include <vector>

#include "core/base/run_control.h"
#include "core/search/detection_index.h"

namespace hindsight::internal {

// A path that runs beside a longer one, seen twice in the same scans by one sensor, and mostly
// missed by any others that cover it.
struct Companion {
  int sensor;
  std::vector<Index> detections;  // Those that share a scan with the longer path's.
  bool refuted;                   // Other sensors did cover it.
  double distance;                // Between the two, for three quarters of the way.
  double travelled = 0;           // Less how far it drifted from the longer path meanwhile.
};

std::vector<Companion> ListCompanions(const Problem& problem, const Paths& paths, RunControl& run);

// The detections of the companions that keep within their sensor's object extent.
std::vector<Index> FindEchoes(const Problem& problem, const Paths& paths, RunControl& run);

// What is left of the paths without the detections that are barred, where that still gains.
Paths WithoutEchoes(const Problem& problem, Paths paths);

// Finds them with rough searches, and keeps them off every track. Returns the tracks that are left,
// or none if no sensor has an object extent.
Paths BarEchoes(Problem& problem, const DetectionIndex& index, std::uint64_t seed, RunControl& run);

}  // namespace hindsight::internal
